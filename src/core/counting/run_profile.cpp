#include "core/counting/run_profile.h"

#include <algorithm>
#include <cstddef>

namespace dynmaxent::data {
namespace {

// Counts small values in place, and sorts only the rest.
class Tally {
 public:
  void add(int value) {
    if (value < kSmall) {
      ++small_[value];
    } else {
      large_.push_back(value);
    }
  }

  // Calls work(value, count) in increasing order.
  template <typename Work>
  void each(Work work) {
    for (int value = 0; value < kSmall; ++value) work(value, small_[value]);
    std::sort(large_.begin(), large_.end());
    for (const int value : large_) work(value, 1.0);
  }

 private:
  static constexpr int kSmall = 1024;

  std::vector<double> small_ = std::vector<double>(kSmall);
  std::vector<int> large_;
};

std::vector<double> by_class(Tally& lengths, const std::vector<int>& least) {
  std::vector<double> counts(least.size());
  std::size_t at = 0;
  lengths.each([&](int length, double count) {
    while (at + 1 < least.size() && length >= least[at + 1]) ++at;
    counts[at] += count;
  });
  return counts;
}

double gini_index(Tally& values) {
  double below = 0;
  double total = 0;
  double ranked = 0;
  values.each([&](int value, double count) {
    ranked += (2 * below + count) * count * value;
    total += count * value;
    below += count;
  });
  return total > 0 ? ranked / (below * total) - 1 : 0;
}

// The steps of an earlier run that, moved on by each lag, fall in a later one.
void add_lagged(const Run& earlier, const Run& later,
                const std::vector<int>& lags, std::vector<double>& lagged) {
  for (std::size_t k = 0; k < lags.size(); ++k) {
    const int first = std::max(earlier.start, later.start - lags[k]);
    const int last = std::min(earlier.end, later.end - lags[k]);
    if (first <= last) lagged[k] += last - first + 1;
  }
}

}  // namespace

RunProfile profile_runs(const Network& network, const ProfileClasses& classes,
                        const Poll& poll) {
  const RunColumns& runs = network.runs;
  const std::vector<int>& lags = classes.lags;
  const int reach =
      lags.empty() ? 0 : *std::max_element(lags.begin(), lags.end());
  RunProfile profile;
  profile.lagged.resize(lags.size());
  profile.partners.resize(network.units());
  Tally on, off, together;
  for (std::size_t first = 0, i = 0; first < runs.size; first = i) {
    int steps = 0;
    for (; i < runs.size && same_dyad(runs[i], runs[first]); ++i) {
      poll_sometimes(i, poll);
      const Run run = runs[i];
      steps += run.end - run.start + 1;
      on.add(run.end - run.start + 1);
      if (i > first) off.add(run.start - runs.end[i - 1] - 1);
      for (std::size_t k = i; k-- > first && run.start - runs.end[k] <= reach;)
        add_lagged(runs[k], run, lags, profile.lagged);
    }
    together.add(steps);
    profile.tie_steps += steps;
    for (const std::size_t unit : network.units_of(runs[first]))
      ++profile.partners[unit];
  }
  on.each([&](int length, double count) {
    for (std::size_t k = 0; k < lags.size(); ++k)
      profile.lagged[k] += count * std::max(length - lags[k], 0);
  });
  profile.on = by_class(on, classes.on);
  profile.off = by_class(off, classes.off);
  profile.gini = gini_index(together);
  return profile;
}

}  // namespace dynmaxent::data
