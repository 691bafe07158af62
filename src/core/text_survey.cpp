#include "text_survey.h"

#include <algorithm>
#include <array>
#include <fstream>
#include <limits>
#include <vector>

namespace dynmaxent::data {
namespace {

using Byte = unsigned char;
constexpr std::size_t kLanes = 64;
constexpr std::size_t kChunk = kLanes * 240;  // a lane's count fits in a byte
constexpr std::size_t kContext = 2;

// Branch-free tests over fixed lanes, which compilers turn into vector code.
struct Lanes {
  std::array<Byte, kLanes> newlines{}, comments{}, padded{}, bits{}, zeros{};

  // Looks at bytes[1..kLanes], each with its two neighbours.
  void add(const char* bytes) {
    std::array<Byte, kLanes + kContext> text{};
    std::copy_n(bytes, text.size(), text.begin());
    for (std::size_t i = 0; i < kLanes; ++i) {
      const Byte before = text[i];
      const Byte byte = text[i + 1];
      const Byte after = text[i + 2];
      const Byte opens =
          (before <= '"') | (before == ',') | (before == ';') | (before == '|');
      const Byte digit_next = static_cast<Byte>(after - '0') < 10;
      newlines[i] += byte == '\n';
      comments[i] |= (before <= '"') & ((byte == '#') | (byte == '%'));
      padded[i] |= opens & (((byte == '0') & digit_next) | (byte == '+') |
                            ((byte == '-') & (after == '0')));
      bits[i] |= byte;
      zeros[i] |= byte == 0;
    }
  }

  void report(TextSurvey& survey, std::size_t& line_ends) const {
    for (std::size_t i = 0; i < kLanes; ++i) {
      line_ends += newlines[i];
      survey.comments = survey.comments || comments[i] != 0;
      survey.padded = survey.padded || padded[i] != 0;
      survey.ascii = survey.ascii && bits[i] < 0x80;
      survey.binary = survey.binary || zeros[i] != 0;
    }
  }
};

}  // namespace

TextSurvey survey_text(const std::string& path, std::size_t skip,
                       const Poll& poll) {
  std::ifstream file(path, std::ios::binary);
  for (std::size_t line = 0; line < skip; ++line) {
    file.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
  }
  TextSurvey survey;
  std::size_t line_ends = 0;
  std::vector<char> buffer(kChunk + kContext, '\n');
  char* const chunk = buffer.data() + 1;
  while (file.read(chunk, kChunk).gcount() > 0) {
    const auto size = static_cast<std::size_t>(file.gcount());
    std::fill(chunk + size, chunk + kChunk, ' ');
    chunk[kChunk] = static_cast<char>(file.peek());
    Lanes lanes;
    for (std::size_t at = 0; at < kChunk; at += kLanes) {
      lanes.add(buffer.data() + at);
    }
    lanes.report(survey, line_ends);

    std::size_t filled = size;
    std::size_t trailing = 0;
    for (; filled > 0 && static_cast<Byte>(chunk[filled - 1]) <= ' ';
         --filled) {
      if (chunk[filled - 1] == '\n') ++trailing;
    }
    if (filled > 0) survey.lines = line_ends - trailing + 1;
    buffer[0] = chunk[size - 1];
    poll();
  }
  return survey;
}

}  // namespace dynmaxent::data
