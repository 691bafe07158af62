#include "tie_runs.h"

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace dynmaxent::data {
namespace {

unsigned bit_width(std::uint64_t value) {
  unsigned bits = 0;
  for (; value != 0; value >>= 1U) ++bits;
  return bits;
}

// A stable radix sort, with as few passes as the largest key allows.
template <typename Key>
void sort_by(std::vector<Run>& runs, std::vector<Run>& scratch, Key key,
             const Poll& poll) {
  constexpr unsigned kWidestDigit = 11;
  std::uint64_t largest = 0;
  bool sorted = true;
  for (const Run& run : runs) {
    sorted = sorted && key(run) >= largest;
    largest = std::max(largest, key(run));
  }
  if (sorted) return;

  const unsigned bits = bit_width(largest);
  const unsigned passes = (bits + kWidestDigit - 1) / kWidestDigit;
  if (passes == 0) return;
  const unsigned digit = (bits + passes - 1) / passes;
  const std::uint64_t mask = (std::uint64_t{1} << digit) - 1;
  scratch.resize(runs.size());
  for (unsigned shift = 0; shift < bits; shift += digit) {
    std::vector<std::size_t> next(mask + 2, 0);
    for (const Run& run : runs) ++next[((key(run) >> shift) & mask) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const Run& run : runs) {
      scratch[next[(key(run) >> shift) & mask]++] = run;
    }
    runs.swap(scratch);
    poll();
  }
}

Run oriented(Run run, bool ordered) {
  const int from = ordered ? run.from : std::min(run.from, run.to);
  const int to = ordered ? run.to : std::max(run.from, run.to);
  return {from, to, run.start, run.end};
}

// Runs keep their own orientation, so that merging can count both orders.
void sort_runs(std::vector<Run>& runs, bool ordered, const Poll& poll) {
  int last_node = 0;
  for (const Run& run : runs) {
    last_node = std::max({last_node, run.from, run.to});
  }
  const unsigned node_bits = bit_width(last_node);
  const auto start = [](const Run& run) {
    return static_cast<std::uint64_t>(run.start);
  };
  const auto dyad = [ordered, node_bits](const Run& given) {
    const Run run = oriented(given, ordered);
    return static_cast<std::uint64_t>(run.from) << node_bits |
           static_cast<std::uint64_t>(run.to);
  };
  std::vector<Run> scratch;
  sort_by(runs, scratch, start, poll);
  sort_by(runs, scratch, dyad, poll);
}

}  // namespace

MergeReport merge_runs(std::vector<Run>& runs, bool ordered, const Poll& poll) {
  sort_runs(runs, ordered, poll);
  MergeReport report;
  std::size_t kept = 0;
  int first_from = 0;
  bool seen_both = false;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    poll_sometimes(i, poll);
    const int given_from = runs[i].from;
    const Run run = oriented(runs[i], ordered);
    if (kept == 0 || !same_dyad(runs[kept - 1], run)) {
      first_from = given_from;
      seen_both = false;
      runs[kept++] = run;
      continue;
    }
    if (!seen_both && given_from != first_from) {
      seen_both = true;
      ++report.both_orders;
    }
    Run& last = runs[kept - 1];
    if (run.end <= last.end) {
      ++report.repeated;
    } else if (run.start - 1 <= last.end) {
      last.end = run.end;
    } else {
      runs[kept++] = run;
    }
  }
  runs.resize(kept);
  return report;
}

}  // namespace dynmaxent::data
