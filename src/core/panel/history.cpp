#include "core/panel/history.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/sums/kernel.h"

namespace dynmaxent {
namespace {

// A weight below this is forgotten, before it slows the processor down.
constexpr double kFaintest = 1e-280;

bool has_gap_from(const Exposure& exposure, int from, int to, int step) {
  if (!exposure.uneven()) return false;
  for (const int node : {from, to}) {
    const std::vector<StepSpan>& gaps = exposure.node_gaps[node];
    if (!gaps.empty() && gaps.back().last >= step) return true;
  }
  return !exposure.dyad_gaps.empty() && !exposure.dyad_gaps[from].empty();
}

}  // namespace

History::History(const Panel& panel)
    : ordered_(panel.exposure.ordered),
      origin_(-panel.earlier_steps),
      clock_(panel.exposure.steps + 1, 1),
      steps_(1),
      starts_(panel.nodes + 1) {
  clock_[0] = 0;
  for (const StepSpan gap : panel.exposure.step_gaps)
    std::fill(clock_.begin() + gap.first, clock_.begin() + gap.last + 1, 0);
  for (int step = 1; step <= panel.exposure.steps; ++step) {
    if (clock_[step] > 0) steps_.push_back(step);
    clock_[step] += clock_[step - 1];
  }
  for (const Panel::Runs& runs : {panel.earlier, panel.runs}) {
    for (std::size_t k = 0; k < runs.size; ++k) ++starts_.at(runs.from[k]);
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  runs_.resize(starts_.back());
  std::vector<std::size_t> filled = starts_;
  const auto add = [&](const Panel::Runs& runs, std::size_t k, int first,
                       int last) {
    runs_[filled[runs.from[k] - 1]++] = {runs.to[k] - 1, first, last};
  };
  for (std::size_t k = 0; k < panel.earlier.size; ++k) {
    add(panel.earlier, k, origin_ + panel.earlier.first[k],
        origin_ + panel.earlier.last[k]);
  }
  for (std::size_t k = 0; k < panel.runs.size; ++k) {
    add(panel.runs, k, clock_.at(panel.runs.first[k] - 1) + 1,
        clock_.at(panel.runs.last[k]));
  }
  // Runs that only unobserved steps part become one.
  const auto in_order = [](const Run& x, const Run& y) {
    return std::tie(x.to, x.first) < std::tie(y.to, y.first);
  };
  std::size_t kept = 0;
  for (int node = 0; node < panel.nodes; ++node) {
    Run* begin = runs_.data() + starts_[node];
    Run* end = runs_.data() + filled[node];
    if (!std::is_sorted(begin, end, in_order)) std::sort(begin, end, in_order);
    starts_[node] = kept;
    for (const Run* run = begin; run != end; ++run) {
      if (run->first > run->last) continue;
      if (kept > starts_[node] && runs_[kept - 1].to == run->to &&
          runs_[kept - 1].last + 1 >= run->first) {
        runs_[kept - 1].last = run->last;
      } else {
        runs_[kept++] = *run;
      }
    }
  }
  starts_.back() = kept;
}

Fading::Fading(double half_life, std::size_t duration)
    : decay(duration + 2 + kLanes), accumulated(decay.size()) {
  decay[0] = 1;
  for (std::size_t k = 1; k < decay.size(); ++k) {
    const double weight = std::exp2(-static_cast<double>(k) / half_life);
    decay[k] = weight > kFaintest ? weight : 0;
    accumulated[k] = accumulated[k - 1] + decay[k - 1];
  }
}

// The dyads that are observed from their first tie on fade together. The others
// are followed one by one, as taking them off a total could leave only noise.
Vector Fading::totals(const Panel& panel, const History& history) const {
  const int origin = history.origin();
  Vector changes(history.duration() + 2);
  Vector totals(panel.exposure.steps + 1);
  DyadPast past({this});
  std::vector<Stretch> stretches;
  const auto follow = [&](int from, History::Runs runs) {
    past.aim(runs, origin);
    panel.exposure.stretches(from, runs.begin->to, stretches, 0);
    for (const Stretch stretch : stretches) {
      for (int step = std::max(stretch.first, history.step(past.first_tie()));
           step <= stretch.first + stretch.length; ++step) {
        const int time = history.clock(step);
        past.advance(time);
        totals[step] += past.memory(0) * decay[time - past.ended()];
        if (past.is_tied())
          totals[step] += accumulated[time - past.since() + 1];
      }
    }
  };
  for (int from = 0; from < panel.nodes; ++from) {
    const History::Runs row = history.from(from);
    for (const History::Run* run = row.begin; run != row.end;) {
      if (has_gap_from(panel.exposure, from, run->to,
                       history.step(run->first))) {
        const History::Runs own{run, history.of(from, run->to).end};
        follow(from, own);
        run = own.end;
        continue;
      }
      ++changes[run->first - origin];
      --changes[run->last - origin + 1];
      ++run;
    }
  }
  double ties = 0;
  double faded = 0;
  for (int time = origin + 1; time <= history.clock(panel.exposure.steps);
       ++time) {
    ties += changes[time - origin];
    faded = (faded > kFaintest ? faded * decay[1] : 0) + ties;
    if (time > 0) totals[history.step(time)] += faded;
  }
  return totals;
}

}  // namespace dynmaxent
