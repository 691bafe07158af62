#include "core/dyad/presence.h"

#include <algorithm>

namespace dynmaxent {
namespace {

using Stay = Presence::Stay;

// The transitions t such that neither t nor t + lag touches one of some gaps,
// the last of which follows the last step. Returns where the gaps end.
const StepSpan* clear_of(const StepSpan* now, int steps, int lag,
                         std::vector<Stay>& out) {
  out.clear();
  int from = 1;
  for (const StepSpan* later = now;;) {
    const bool ahead = later->first - lag <= now->first;
    const StepSpan gap = ahead ? *later++ : *now++;
    const int shift = ahead ? lag : 0;
    const int until = gap.first - 1 - shift;
    if (from < until) out.push_back({from, until});
    if (gap.first > steps) return later;
    from = std::max(from, gap.last + 1 - shift);
  }
}

// Counts the transitions before a given one that lie in some stays.
class Clock {
 public:
  explicit Clock(const std::vector<Stay>& stays) : stays_(stays), before_{0} {
    for (const Stay stay : stays)
      before_.push_back(before_.back() + stay.end - stay.begin);
  }

  int operator()(int t) const {
    const std::size_t k =
        std::partition_point(stays_.begin(), stays_.end(),
                             [t](Stay x) { return x.end <= t; }) -
        stays_.begin();
    return before_[k] +
           (k < stays_.size() ? std::max(t - stays_[k].begin, 0) : 0);
  }

 private:
  std::vector<Stay> stays_;
  std::vector<int> before_;
};

}  // namespace

Presence::Presence(const Exposure& exposure, const std::vector<int>& nodes)
    : exposure_(exposure) {
  for (const int node : nodes) {
    gaps_.insert(gaps_.end(), exposure.node_gaps[node].begin(),
                 exposure.node_gaps[node].end());
    gaps_.push_back({exposure.steps + 1, exposure.steps + 1});
  }
  lay_out(*this, 0);
}

Presence::Presence(const Presence& plain, int lag)
    : exposure_(plain.exposure_) {
  lay_out(plain, lag);
}

void Presence::lay_out(const Presence& plain, int lag) {
  const int steps = exposure_.steps;
  std::vector<StepSpan> common = exposure_.step_gaps;
  common.push_back({steps + 1, steps + 1});
  std::vector<Stay> own;
  clear_of(common.data(), steps, lag, own);
  const Clock clock(own);
  ticks_ = {0};
  starts_ = {0};
  const StepSpan* const last = plain.gaps_.data() + plain.gaps_.size();
  for (const StepSpan* gaps = plain.gaps_.data(); gaps != last;) {
    gaps = clear_of(gaps, steps, lag, own);
    for (const Stay stay : own) {
      const Stay counted{clock(stay.begin), clock(stay.end)};
      if (counted.begin < counted.end) stays_.push_back(counted);
    }
    starts_.push_back(stays_.size());
  }
  // Marking the ticks beats sorting them, unless the period is far longer.
  const std::size_t length = clock(steps);
  std::vector<int> place(length < 16 * stays_.size() ? length + 1 : 0);
  for (const Stay stay : stays_) {
    for (const int t : {stay.begin, stay.end}) {
      if (place.empty() || place[t]++ == 0) ticks_.push_back(t);
    }
  }
  std::sort(ticks_.begin(), ticks_.end());
  ticks_.erase(std::unique(ticks_.begin(), ticks_.end()), ticks_.end());
  for (std::size_t k = 0; k < ticks_.size() && !place.empty(); ++k)
    place[ticks_[k]] = static_cast<int>(k);
  const auto tick = [&](int t) {
    if (!place.empty()) return place[t];
    return static_cast<int>(std::lower_bound(ticks_.begin(), ticks_.end(), t) -
                            ticks_.begin());
  };
  for (Stay& stay : stays_) stay = {tick(stay.begin), tick(stay.end)};
}

std::array<Vector, 2> Presence::single_stays() const {
  const std::size_t nodes = starts_.size() - 1;
  std::array<Vector, 2> ends{Vector(nodes), Vector(nodes)};
  for (std::size_t i = 0; i < nodes; ++i) {
    if (starts_[i + 1] - starts_[i] > 1) return {};
    for (const Stay stay : stays(i)) {
      ends[0][i] = ticks_[stay.begin];
      ends[1][i] = ticks_[stay.end];
    }
  }
  return ends;
}

std::vector<Presence::Segment> Presence::nested_segments() const {
  const auto all = [this](auto test) {
    return std::all_of(stays_.begin(), stays_.end(), test);
  };
  const bool only_go = all([](Stay stay) { return stay.begin == 0; });
  const int last = static_cast<int>(epochs());
  if (!only_go && !all([last](Stay stay) { return stay.end == last; }))
    return {};
  std::vector<Segment> segments;
  std::size_t epoch = 0;
  int clock = 0;
  int next = 0;
  for (Stretch rest : exposure_.common_stretches()) {
    while (rest.length > 0 && epoch < epochs()) {
      const int length = std::min(rest.length, ticks_[epoch + 1] - clock);
      segments.push_back({1.0 * length, 1.0 * rest.first - next, epoch,
                          1.0 * ticks_[epoch + 1] - ticks_[epoch]});
      next = rest.first + length;
      rest = {next, rest.length - length};
      clock += length;
      if (clock == ticks_[epoch + 1]) ++epoch;
    }
  }
  if (only_go) return segments;
  std::reverse(segments.begin(), segments.end());
  double gap = 0;
  for (Segment& segment : segments) std::swap(gap, segment.gap);
  return segments;
}

void Presence::overlaps(std::size_t i, std::size_t first, std::size_t count,
                        std::vector<int>& scratch, double* out) const {
  // The node's transitions before each tick.
  std::vector<int>& seen = scratch;
  seen.resize(ticks_.size());
  int total = 0;
  int next = 0;
  for (const Stay stay : stays(i)) {
    for (; next < stay.begin; ++next) seen[next] = total;
    for (; next < stay.end; ++next)
      seen[next] = total + ticks_[next] - ticks_[stay.begin];
    total += ticks_[stay.end] - ticks_[stay.begin];
  }
  std::fill(seen.begin() + next, seen.end(), total);
  const double each = 1 / exposure_.transitions;
  for (std::size_t k = 0; k < count; ++k) {
    int shared = 0;
    for (const Stay stay : stays(first + k))
      shared += seen[stay.end] - seen[stay.begin];
    out[k] = shared * each;
  }
}

}  // namespace dynmaxent
