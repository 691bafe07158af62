#include "core/solver/newton.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/solver/crease_guard.h"

namespace dynmaxent {
namespace {

// Lengths of steps, in the largest change of any parameter.
constexpr double kSmallStep = 0.02;  // where Newton's method converges
constexpr double kFlatStep = 0.2;    // too long for a tiny residual
constexpr double kLongestOwnStep = 2;
constexpr double kLongestStep = 10;
constexpr double kLargestParameter = 300;

// Relative residuals.
constexpr double kFarResidual = 0.01;
constexpr double kLateResidual = 1e-4;  // a flat step now raises suspicion
constexpr double kTinyResidual = 1e-9;  // and now proves a drift
// A residual must fall to this share of the best so far to be a record.
constexpr double kRecord = 0.9;
// So many idle or drifting rounds in a row end the iteration.
constexpr int kRoundsToGiveUp = 4;

// Reductions, as in Care.
constexpr double kFineReduction = 1e-7;
constexpr double kExactReduction = 1e-9;
// Within this factor of the tolerance, a suspect step is solved for exactly.
constexpr double kNearlyDone = 1e3;
// Products allowed before a sparse matrix is factored, unless its rows are so
// short that it costs only a few.
constexpr std::size_t kNarrowBand = 40;
constexpr int kPlainProducts = 60;
// Where few nodes meet, some directions are left wholly open. This share of the
// curvature keeps rounding from moving along them.
constexpr double kOpenRidge = 1e-11;
constexpr std::size_t kCheapDense = 300;

constexpr int kLineTrials = 60;
constexpr double kLeastDescent = 0.1;

// Only as well as the step can use: to second order, or to the goal.
double reduction_for(double residual, double tolerance) {
  return std::clamp(std::max(residual / 30, tolerance / (300 * residual)),
                    kFineReduction, kRoughReduction);
}

}  // namespace

Newton::Newton(Engine& engine, const Design& design, const Vector& scale,
               int max_iterations)
    : engine_(engine),
      design_(design),
      scale_(scale),
      max_iterations_(max_iterations),
      sparse_(engine.skyline() != nullptr &&
              engine.skyline()->cells() <
                  kNarrowBand * engine.skyline()->rows()) {}

void Newton::expect_ill_conditioning() {
  near_limit_ = true;
  dense_ = dense_ || (!sparse_ && 2 * engine_.weights().size() <= kCheapDense);
}

Iterate Newton::evaluate(Vector theta) const {
  engine_.place(theta);
  Iterate at{std::move(theta), engine_.sum(Quantity::kMoments), {}};
  reconsider(at);
  return at;
}

void Newton::reconsider(Iterate& at) const {
  if (design_.penalty() == nullptr) return;
  const Vector& weight = engine_.weights();
  at.pull = design_.penalty()->times(at.theta);
  for (std::size_t i = 0; i < weight.size(); ++i) {
    at.pull[i] /= weight[i];
    at.pull[weight.size() + i] /= weight[i];
  }
}

Vector Newton::error(const Iterate& at, const Vector& target) const {
  Vector out(target.size());
  engine_.workers().each(target.size() / 2, 3, [&](std::size_t i) {
    add_at(out, i, at.mean(i) - pair_at(target, i));
  });
  return out;
}

double Newton::residual(const Iterate& at, const Vector& target) const {
  return design_.residual(error(at, target), scale_, engine_.weights());
}

double Newton::slope(const Iterate& at, const Vector& target,
                     const Vector& step) const {
  const Vector& weight = engine_.weights();
  return engine_.workers().sum(weight.size(), 3, [&](std::size_t i) {
    return weight[i] * dot(pair_at(target, i) - at.mean(i), pair_at(step, i));
  });
}

// Far from the solution a sparse network's moments are exponential in the
// parameters, and plain steps gain only a factor of e each. Newton's step for
// their logarithms does not have that limit, but need not lead downhill.
Vector Newton::opening_direction(const Iterate& at, const Vector& target) {
  Vector miss = error(at, target);
  const auto in_logarithms = [](double excess, double goal) {
    const double fitted = goal + excess;
    return fitted > 0 && goal > 0 ? fitted * std::log(fitted / goal) : excess;
  };
  const std::size_t n = miss.size() / 2;
  for (std::size_t i = 0; i < n; ++i) {
    // A feature of both signs has a statistic that is not its own scale.
    if (i >= engine_.points().size() &&
        (target[i] != scale_[i] || target[n + i] != scale_[n + i]))
      continue;
    if (design_.freedom(i).beta) {
      miss[i] = in_logarithms(miss[i], target[i]);
      miss[n + i] = in_logarithms(miss[n + i], target[n + i]);
    } else {
      miss[i] = in_logarithms(miss[i] + miss[n + i], target[i] + target[n + i]);
      miss[n + i] = 0;
    }
  }
  return direction(at, std::move(miss), kRoughReduction);
}

Vector Newton::direction(const Iterate& at, Vector miss, double reduction) {
  const Vector& weight = engine_.weights();
  Vector rhs = std::move(miss);
  // Damping in proportion to the gradient bounds the step of a point that has
  // next to no curvature, and fades fast enough to keep convergence quadratic.
  Vector damping(rhs.size());
  engine_.workers().each(weight.size(), 5, [&](std::size_t i) {
    rhs[i] *= weight[i];
    rhs[weight.size() + i] *= weight[i];
    const Pair own = transposed(design_.own(i)) * pair_at(rhs, i);
    add_at(damping, i,
           (1 / kLongestStep) * Pair{std::abs(own.a), std::abs(own.g)});
    if (engine_.skyline() == nullptr) return;
    const double* curvature = &at.moments[i * kMaxWidth + 2];
    add_at(damping, i,
           kOpenRidge * weight[i] * Pair{curvature[0], curvature[2]});
  });
  Hessian hessian(engine_, design_, at.moments, std::move(damping));
  const bool may_be_flat = near_limit_ || reduction <= kExactReduction;
  Leeway leeway;
  leeway.rough_products = true;
  leeway.single_blocks = !may_be_flat;
  const Engine::Rough rough(engine_, leeway);
  if (engine_.is_laborious()) {
    if (may_be_flat && !dense_) hessian.match_blocks_to_products();
    if (reduction > kExactReduction)
      reduction = std::max(reduction, kCarefulReduction);
  }
  if (engine_.skyline() != nullptr && !sparse_) {
    Hessian::Solution solution =
        hessian.iterate(rhs, reduction, kPlainProducts);
    if (solution.converged) return std::move(solution.x);
    sparse_ = true;
  }
  if (sparse_) hessian.factor_listed();
  if (!dense_) {
    // About as many products as would pay for one factorisation.
    const int most = std::clamp(static_cast<int>(weight.size() / 3), 150, 1000);
    Hessian::Solution solution = hessian.iterate(rhs, reduction, most);
    dense_ = !solution.converged && !sparse_ && rhs.size() <= kLargestDense;
    if (!dense_) return std::move(solution.x);
  }
  return design_.expand(hessian.factor(1e-15).solve(design_.gather(rhs)));
}

// Shortens the steps of the few slots that ask for long ones, or for ones that
// would cross the crease, so that they do not hold back the rest; unless that
// would lose most of the descent.
void Newton::rein_in(const Iterate& at, const Vector& target,
                     Vector& step) const {
  const CreaseGuard guard(engine_.points(), at.theta);
  const double longest =
      last_step_ > kLongestStep ? kLongestOwnStep : kLongestStep;
  Vector reined(step.size());
  double least = 1;
  for (std::size_t i = 0; i < step.size() / 2; ++i) {
    const Pair own = pair_at(step, i);
    const double length = std::max(std::abs(own.a), std::abs(own.g));
    const double share =
        std::min(longest / std::max(length, longest),
                 guard.share(i, pair_at(at.theta, i).g, own.g));
    least = std::min(least, share);
    add_at(reined, i, share * own);
  }
  if (least < 1 &&
      slope(at, target, reined) <
          slope(at, target, step) * std::max(least, kLeastDescent)) {
    step = std::move(reined);
  }
}

// Returns the fraction of `step` taken. A point is accepted where the slope has
// flattened but not turned, which lowers a convex objective by enough; or
// where the residual is a record by a margin, which can happen without end
// only if it tends to zero.
double Newton::line_search(const Vector& target, const Vector& step,
                           double best, Iterate& at) const {
  const double initial = slope(at, target, step);
  if (!(initial < 0)) return 0;
  double low = 0;
  double low_slope = initial;
  double high = std::min(1.0, kLongestStep / largest_finite(step));
  double high_slope = 0;
  double t = high;
  const auto moved = [&](double fraction) {
    Vector theta = at.theta;
    add_scaled(theta, fraction, step);
    return evaluate(std::move(theta));
  };
  for (int trial = 0; trial < kLineTrials; ++trial) {
    Iterate candidate = moved(t);
    const double now = slope(candidate, target, step);
    if ((now <= 0 && (trial == 0 || now >= initial / 2)) ||
        (now <= -initial && residual(candidate, target) < kRecord * best)) {
      at = std::move(candidate);
      return t;
    }
    (now <= 0 ? low : high) = t;
    (now <= 0 ? low_slope : high_slope) = now;
    // The secant aims a little short of the minimum; bisection gets past kinks.
    const double secant = (initial / 20 - low_slope) / (high_slope - low_slope);
    t = low +
        (high - low) * (trial % 2 == 0 ? std::clamp(secant, 0.02, 0.98) : 0.5);
    // A kink can lie orders of magnitude short of the full step.
    if (trial > 2 && low == 0) t = std::min(t, high / 8);
    if (trial > 2 && low > 0 && high > 4 * low) t = std::sqrt(low * high);
  }
  at = moved(low);
  return low;
}

Vector Newton::next_step(const Iterate& at, const Vector& target, Care care) {
  // Logarithms and shortened steps suit only slots that move independently.
  const bool independent =
      !near_limit_ && design_.is_free() && design_.penalty() == nullptr;
  Vector step;
  if (care.in_logarithms && independent) step = opening_direction(at, target);
  if (step.empty() || !(slope(at, target, step) < 0))
    step = direction(at, error(at, target), care.reduction);
  last_step_ = largest_finite(step);
  if (last_step_ > kSmallStep && independent) rein_in(at, target, step);
  return step;
}

double Newton::step(const Vector& target, Care care, double best, Iterate& at) {
  engine_.workers().report(++iterations_, best);
  return line_search(target, next_step(at, target, care), best, at);
}

Outcome Newton::solve(const Vector& target, double tolerance, int patience,
                      Iterate& at) {
  double best = std::numeric_limits<double>::infinity();
  double recent_best = best;  // since the last real move
  last_step_ = best;
  // Damping can hide a flat direction from one step, but not from the next.
  const int small_steps_needed = near_limit_ ? 2 : 1;
  int small_steps = 0;
  int idle = 0;
  int drifting = 0;
  // Whether there may be a flat direction, which a rough solution would miss.
  bool suspect = near_limit_;
  for (int round = 0;; ++round) {
    const double now = residual(at, target);
    const auto converged = [&] {
      return now <= tolerance && small_steps >= small_steps_needed;
    };
    if (design_.size() == 0 || converged()) return Outcome::kConverged;
    const bool moved = last_step_ >= kIdleStep;
    idle = !moved && now > kRecord * recent_best ? idle + 1 : 0;
    recent_best = moved ? now : std::min(recent_best, now);
    drifting = now < std::min(tolerance, kTinyResidual) && small_steps == 0
                   ? drifting + 1
                   : 0;
    best = std::min(best, now);
    if (idle >= kRoundsToGiveUp) return Outcome::kStalled;
    if (drifting >= kRoundsToGiveUp) return Outcome::kDrifting;
    if (round == patience || out_of_iterations() ||
        largest_finite(at.theta) > kLargestParameter) {
      return Outcome::kExhausted;
    }
    double reduction =
        suspect ? kCarefulReduction : reduction_for(now, tolerance);
    if (suspect && (!near_limit_ || now < kNearlyDone * tolerance))
      reduction = kExactReduction;
    const Vector step = next_step(
        at, target, {reduction, round < kOpeningRounds && now > kFarResidual});
    small_steps = last_step_ <= kSmallStep ? small_steps + 1 : 0;
    const bool flat = last_step_ > kFlatStep;
    suspect = suspect || (flat && now < kLateResidual);
    if (flat && now < kTinyResidual && !near_limit_) return Outcome::kDrifting;
    if (converged()) return Outcome::kConverged;
    engine_.workers().report(++iterations_, now);
    if (line_search(target, step, best, at) > 0) continue;
    return now <= tolerance && small_steps > 0 ? Outcome::kConverged
                                               : Outcome::kStalled;
  }
}

}  // namespace dynmaxent
