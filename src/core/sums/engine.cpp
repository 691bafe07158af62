#include "core/sums/engine.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/sums/observed_pairs.h"

namespace dynmaxent {
namespace {

// Measured crossing point of the two engines, in partners a point.
constexpr double kFastFrom = 600;
// At the accuracy of standard errors, whose terms cost far more a dyad.
constexpr double kRoughFastFrom = 150;
constexpr double kTimedFastFrom = 400;
constexpr double kRoughAccuracy = 1e-7;
// Errors come out near the bound that sizes the boxes; a margin saves refining.
constexpr double kMargin = 0.1;
constexpr double kFinestTolerance = 1e-15;
// Beyond this share, listing the missing dyads costs more than a direct pass.
constexpr double kMissingShare = 0.005;
constexpr std::size_t kSpread = 24;

bool wants_fast(const Points& points, const Sampling& sampling,
                EngineChoice choice) {
  if ((sampling.law.ensemble != Ensemble::kStationary && !sampling.timeline) ||
      (sampling.exposure.uneven() && sampling.timeline) ||
      sampling.slowest_rate > 0) {
    return false;
  }
  for (const PairTerm* term : points.terms) {
    if (term->shape == PairTerm::Shape::kDistance) return false;
  }
  if (choice != EngineChoice::kAuto) return choice == EngineChoice::kFast;
  const double dyads = points.mean_partners() * points.size() / 2;
  if (missing_pairs(points, sampling.exposure).size() > kMissingShare * dyads)
    return false;
  return points.mean_partners() >
             (sampling.timeline ? kTimedFastFrom : kFastFrom) &&
         is_sparse_enough(points);
}

template <typename Key>
void add_extremes(Range side, Key key, std::vector<std::size_t>& rows) {
  Interval seen;
  std::size_t lowest = side.begin;
  std::size_t highest = side.begin;
  for (std::size_t i = side.begin; i < side.end; ++i) {
    const double value = key(i);
    if (!std::isfinite(value)) continue;
    if (value < seen.low) lowest = i;
    if (value > seen.high) highest = i;
    seen.include(value);
  }
  rows.push_back(lowest);
  rows.push_back(highest);
}

std::vector<std::size_t> rows_to_check(const Points& points,
                                       const Vector& theta,
                                       const Vector& moments) {
  const std::size_t n = points.slots();
  std::vector<std::size_t> rows;
  for (const Range side : {points.side(0), points.side(1)}) {
    if (side.size() == 0) continue;
    for (std::size_t k = 0; k < kSpread; ++k) {
      rows.push_back(side.begin + (2 * k + 1) * side.size() / (2 * kSpread));
    }
    const auto of = [&](std::size_t i, std::size_t field) {
      return moments[i * kMaxWidth + field];
    };
    add_extremes(
        side, [&](std::size_t i) { return theta[i]; }, rows);
    add_extremes(
        side, [&](std::size_t i) { return theta[n + i]; }, rows);
    add_extremes(
        side, [&](std::size_t i) { return of(i, 0); }, rows);
    add_extremes(
        side, [&](std::size_t i) { return of(i, 1); }, rows);
    // The points nearest the crease.
    add_extremes(
        side, [&](std::size_t i) { return of(i, 4) / of(i, 1); }, rows);
  }
  return rows;
}

}  // namespace

Engine::Engine(const Points& points, const Sampling& sampling, Machine machine,
               EngineChoice choice, double accuracy)
    : points_(points),
      sampling_(sampling),
      machine_(machine),
      accuracy_(std::max(accuracy, 1e-12)),
      box_tolerance_(kMargin * accuracy_),
      direct_(points, sampling, machine),
      weights_(points.weight) {
  weights_.resize(points.slots(), 1.0);
  machine_.prefers_interpolation = choice == EngineChoice::kFast;
  if (const std::optional<Presence>& presence = direct_.presence();
      choice != EngineChoice::kDirect && presence &&
      (choice == EngineChoice::kListed || meet_rarely(points, *presence))) {
    skyline_ = meeting_skyline(points, *presence);
    split_.emplace(points, sampling, machine_, meetings(points, *presence));
    return;
  }
  if (!wants_fast(points, sampling, choice)) return;
  if (points.features == 0 && sampling.exposure.dyad_gaps.empty()) {
    fast_.emplace(points, sampling, machine_, direct_);
  } else {
    const double few = accuracy_ > kRoughAccuracy ? kRoughFastFrom
                       : sampling.timeline        ? kTimedFastFrom
                                                  : kFastFrom;
    split_.emplace(points, sampling, machine_,
                   choice == EngineChoice::kFast ? 0 : few);
  }
}

void Engine::place(const Vector& theta) {
  if (sampling_.timeline) sampling_.timeline->place(theta);
  time_rows_.reset();
  direct_.place(theta);
  const double tolerance =
      leeway_.rough_sums ? kRoughTolerance : box_tolerance_;
  if (fast_) fast_->place(theta, tolerance);
  if (split_) split_->place(theta, tolerance);
}

Vector Engine::sum(Quantity quantity) const {
  if (points_.features == 0 && !split_) {
    return fast_ ? fast_->sum(quantity) : direct_.sum(quantity);
  }
  FeatureSums& features =
      features_[static_cast<std::size_t>(quantity)].emplace(points_, quantity);
  DirectSums::Totals totals;
  Vector sums =
      split_ ? split_->sum(quantity, features) : direct_.sum(quantity, &totals);
  for (std::size_t i = 0; i < totals.size(); ++i) {
    for (const FeatureTotal& total : totals[i]) features.add(i, 1, total);
  }
  features.append_to(sums);
  if (has_time_rows(quantity)) time_rows().append_to(quantity, sums);
  sums.resize(points_.slots() * width(quantity));
  return sums;
}

const TimeRows& Engine::time_rows() const {
  if (time_rows_) return *time_rows_;
  return time_rows_.emplace(*sampling_.timeline, points_.slots(),
                            [this](const Vector& load, TimeFlow& flow) {
                              return split_ ? split_->flow(load, flow)
                                            : direct_.flow(load, 1, flow);
                            });
}

Vector Engine::multiply(Quantity quantity, const Vector& load) const {
  if (points_.features == 0 && !split_) {
    return fast_ ? fast_->multiply(quantity, load, leeway_)
                 : direct_.multiply(quantity, load, leeway_);
  }
  Vector out = resized(load, points_.size());
  out = resized(split_ ? split_->multiply(quantity, out, leeway_)
                       : direct_.multiply(quantity, out, leeway_),
                points_.slots());
  features_[static_cast<std::size_t>(quantity)].value().multiply(load, out);
  if (has_time_rows(quantity)) add_scaled(out, 1, time_rows().multiply(load));
  return out;
}

Vector Engine::matrix(Quantity quantity) const {
  Vector out = direct_.matrix(quantity);
  if (points_.features == 0) return out;
  features_[static_cast<std::size_t>(quantity)].value().each_link(
      [&](std::size_t row, std::size_t column, const Block& block) {
        add_block(out, points_.slots(), row, column, block);
      });
  if (has_time_rows(quantity)) time_rows().add_to(out);
  return out;
}

double Engine::sampled_error(const Vector& theta, const Vector& moments) const {
  if (!is_fast() || lists_all()) return 0;
  const std::vector<std::size_t> rows = rows_to_check(points_, theta, moments);
  const Vector exact = direct_.sum(Quantity::kMoments, rows);
  double worst = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    for (std::size_t field = 0; field < 2; ++field) {
      const double truth = exact[k * kMaxWidth + field];
      const double error = moments[rows[k] * kMaxWidth + field] - truth;
      worst = std::max(worst, std::abs(error) / (truth > 0 ? truth : 1));
    }
  }
  return worst;
}

void Engine::refine() {
  box_tolerance_ /= 100;
  if (box_tolerance_ >= kFinestTolerance) return;
  fast_.reset();
  split_.reset();
  skyline_.reset();
}

Vector Engine::place_checked(const Vector& theta) {
  for (;;) {
    place(theta);
    Vector moments = sum(Quantity::kMoments);
    if (sampled_error(theta, moments) <= accuracy_) return moments;
    refine();
  }
}

Objective objective(const Engine& engine, const Vector& theta,
                    const Vector& target) {
  const Vector& weight = engine.weights();
  double energy = 0;
  for (std::size_t i = 0; i < theta.size(); ++i) {
    if (!std::isfinite(theta[i])) continue;
    energy += weight[i % weight.size()] * theta[i] * target[i];
  }
  return {energy, dot(weight, engine.sum(Quantity::kLogPartition)) / 2};
}

}  // namespace dynmaxent
