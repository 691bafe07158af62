#ifndef DYNMAXENT_CORE_PATH_SAMPLER_H_
#define DYNMAXENT_CORE_PATH_SAMPLER_H_

#include <array>
#include <functional>

#include "core/dyad/chain.h"
#include "core/dyad/law.h"
#include "core/sampling/run_law.h"

namespace dynmaxent {

// What is known of a stationary dyad one step before its path begins.
enum class Before { kUnknown, kOff, kOn };

struct PathCounts {
  double ties = 0;
  double runs = 0;
  bool first_on = false;
  bool last_on = false;
};

// Exact draws of one dyad's path, given that it holds a tie at some step.
class PathSampler {
 public:
  using Emit = std::function<void(double start, double end)>;

  PathSampler(const Law& law, Pair sum, Before before, const Random& random);

  // The chance that the path holds a tie.
  double any_tie() const { return any_tie_; }

  // For a stationary dyad.
  RunLaw run_law() const {
    return {-std::log1p(-starts_on_), -log_stay_[0], chain_.p11, -log_stay_[1]};
  }

  // Emits each run of steps on, in time proportional to their number.
  void draw_runs(const Emit& emit) const;

  // In O(log T) for a stationary dyad.
  PathCounts draw_counts() const;

 private:
  double first_tie() const;
  double run_length(bool on) const;
  void draw_bridge(const Emit& emit) const;
  double bridge_stay(bool on, bool end, double left, double uniform) const;
  double transition(bool from, bool to, double steps) const;
  void add_cycles(double& left, PathCounts& counts) const;

  const Law& law_;
  const Random& random_;
  Pair sum_;
  Chain chain_;
  std::array<double, 2> log_stay_;  // when off, when on
  double starts_on_ = 0;
  double any_tie_ = 0;
};

// At least any_tie(), for all dyads whose sums lie between `low` and `high`.
double any_tie_bound(const Law& law, Pair low, Pair high, Before before);

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_PATH_SAMPLER_H_
