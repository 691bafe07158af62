#ifndef DYNMAXENT_CORE_NEWTON_H_
#define DYNMAXENT_CORE_NEWTON_H_

#include "core/solver/design.h"
#include "core/solver/hessian.h"
#include "core/sums/engine.h"

namespace dynmaxent {

// Matrices with more rows than this are never formed.
constexpr std::size_t kLargestDense = 6000;

constexpr double kRoughReduction = 0.02;
constexpr double kCarefulReduction = 1e-4;
// The first steps from a guess are taken in logarithms.
constexpr int kOpeningRounds = 8;
// A step that changes no parameter by this much is no real move.
constexpr double kIdleStep = 1e-4;

struct Iterate {
  Pair expected(std::size_t i) const {
    return {moments[i * kMaxWidth], moments[i * kMaxWidth + 1]};
  }
  // What the equations match to the target.
  Pair mean(std::size_t i) const {
    return pull.empty() ? expected(i) : expected(i) - pair_at(pull, i);
  }

  Vector theta;
  Vector moments;  // Engine::sum(Quantity::kMoments) at theta
  Vector pull;     // the penalty's gradient for each node, if there is one
};

enum class Outcome {
  kConverged,
  kDrifting,   // the equations hold ever better, yet the parameters move on
  kStalled,    // rounding stops all progress
  kExhausted,  // out of iterations, or the parameters ran out of range
};

// Minimises the convex objective whose stationary point matches the moments to
// a target. It never evaluates the objective, whose changes drown in rounding
// long before its slope does.
class Newton {
 public:
  // Residuals are relative to `scale`, whatever the target of the moment.
  Newton(Engine& engine, const Design& design, const Vector& scale,
         int max_iterations);

  Iterate evaluate(Vector theta) const;
  double residual(const Iterate& at, const Vector& target) const;

  // Moves `at`, which the engine must have evaluated last, until the residual
  // is within `tolerance` and the steps are small.
  Outcome solve(const Vector& target, double tolerance, int patience,
                Iterate& at);

  // How well a step is solved for: by how much conjugate gradients shrink the
  // residual of Newton's equations, and whether those are in logarithms.
  struct Care {
    double reduction;
    bool in_logarithms = false;
  };

  // One step of solve(), for callers with a stopping rule of their own. `best`
  // is the least residual so far. Returns the fraction of the step taken.
  double step(const Vector& target, Care care, double best, Iterate& at);

  // Brings `at` up to date after the penalty has changed.
  void reconsider(Iterate& at) const;

  // From now on solves small systems by factoring them, as befits a Hessian
  // that is nearly singular.
  void expect_ill_conditioning();

  double last_step() const { return last_step_; }
  int iterations() const { return iterations_; }
  bool out_of_iterations() const { return iterations_ >= max_iterations_; }

 private:
  Vector error(const Iterate& at, const Vector& target) const;
  double slope(const Iterate& at, const Vector& target,
               const Vector& step) const;
  Vector direction(const Iterate& at, Vector miss, double reduction);
  Vector next_step(const Iterate& at, const Vector& target, Care care);
  Vector opening_direction(const Iterate& at, const Vector& target);
  void rein_in(const Iterate& at, const Vector& target, Vector& step) const;
  double line_search(const Vector& target, const Vector& step, double best,
                     Iterate& at) const;

  Engine& engine_;
  const Design& design_;
  const Vector& scale_;
  int max_iterations_;
  bool sparse_;
  double last_step_ = 0;
  int iterations_ = 0;
  bool dense_ = false;
  bool near_limit_ = false;
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_NEWTON_H_
