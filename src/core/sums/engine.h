#ifndef DYNMAXENT_CORE_ENGINE_H_
#define DYNMAXENT_CORE_ENGINE_H_

#include <array>
#include <optional>

#include "core/sums/direct_sums.h"
#include "core/sums/fast_sums.h"
#include "core/sums/split_sums.h"
#include "core/sums/time_rows.h"
#include "core/support/skyline.h"

namespace dynmaxent {

// The last lists the points that meet, however many do.
enum class EngineChoice { kAuto, kDirect, kFast, kListed };

// Sums over the dyads, directly or through the fast approximation. All
// vectors are over the slots.
class Engine {
 public:
  // `accuracy` is the relative error allowed in a point's moments.
  Engine(const Points& points, const Sampling& sampling, Machine machine,
         EngineChoice choice, double accuracy);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  void place(const Vector& theta);
  Vector sum(Quantity quantity) const;

  // All but each slot's own block, times a `load` that includes the weights;
  // and the same as a matrix. The quantity must have been summed since place().
  Vector multiply(Quantity quantity, const Vector& load) const;
  Vector matrix(Quantity quantity) const;

  // Whether four digits come far cheaper than all, as the engine was last
  // placed.
  bool is_laborious() const {
    return fast_ ? fast_->is_laborious() : split_ && split_->is_laborious();
  }

  // Adds to the engine's leeway for as long as it lives.
  class Rough {
   public:
    Rough(const Engine& engine, Leeway more)
        : engine_(engine), before_(engine.leeway_) {
      engine.leeway_ = {before_.rough_sums || more.rough_sums,
                        before_.rough_products || more.rough_products,
                        before_.single_blocks || more.single_blocks};
    }
    ~Rough() { engine_.leeway_ = before_; }
    Rough(const Rough&) = delete;
    Rough& operator=(const Rough&) = delete;

   private:
    const Engine& engine_;
    Leeway before_;
  };

  // With time terms only.
  const TimeRows& time_rows() const;

  // The largest relative error in `moments`, a sum at `theta`, found by direct
  // summation for a spread of points and the most extreme ones.
  double sampled_error(const Vector& theta, const Vector& moments) const;

  // Asks more of the approximation, and in the end gives it up. Call place()
  // afterwards.
  void refine();

  // Places `theta`, refines until the sampled error is within the accuracy,
  // and returns the moments.
  Vector place_checked(const Vector& theta);

  bool lists_all() const { return split_ && split_->lists_all(); }
  // Null unless all dyads are listed, and their matrix is cheap to factor.
  const Skyline* skyline() const { return skyline_ ? &*skyline_ : nullptr; }
  const SplitSums& listing() const { return *split_; }
  bool is_fast() const { return fast_ || split_; }
  // The nodes that each slot stands for; one for a feature.
  const Vector& weights() const { return weights_; }
  double accuracy() const { return accuracy_; }
  const DirectSums& direct() const { return direct_; }
  const Points& points() const { return points_; }
  const Sampling& sampling() const { return sampling_; }
  Machine machine() const { return machine_; }
  const Workers& workers() const { return machine_.workers; }

 private:
  bool has_time_rows(Quantity quantity) const {
    return sampling_.timeline && quantity != Quantity::kLogPartition &&
           quantity != Quantity::kSquaredMean;
  }

  const Points& points_;
  const Sampling& sampling_;
  Machine machine_;
  double accuracy_;
  double box_tolerance_;
  DirectSums direct_;
  std::optional<FastSums> fast_;
  std::optional<SplitSums> split_;
  std::optional<Skyline> skyline_;
  mutable Leeway leeway_;
  Vector weights_;
  mutable std::array<std::optional<FeatureSums>, kQuantities> features_;
  mutable std::optional<TimeRows> time_rows_;
};

// The convex function that a fit minimises: minus the log-likelihood a step.
struct Objective {
  double value() const { return energy + log_partition; }

  double energy;  // the parameters times the statistics
  double log_partition;
};

// The engine must be placed at `theta`.
Objective objective(const Engine& engine, const Vector& theta,
                    const Vector& target);

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_ENGINE_H_
