#include "core/panel/rows.h"

#include <algorithm>
#include <utility>

namespace dynmaxent {
namespace {

// An infinite coefficient of a feature gives way to a point's.
constexpr double kInfiniteFeature = 1e100;

}  // namespace

const double* ones() {
  alignas(64) static constexpr auto kOnes = [] {
    std::array<double, kTableRoom> all{};
    for (double& one : all) one = 1;
    return all;
  }();
  return kOnes.data();
}

Costs::Costs(const Tracks& tracks, const Vector& theta) {
  const std::size_t points = tracks.points.size();
  for (std::size_t state = 0; state < 2; ++state) {
    const double* own = &theta[state * tracks.points.slots()];
    for (std::size_t i = 0; i < points; ++i) {
      point[state].push_back(own[i] < kImpossible
                                 ? std::max(own[i], -kInfiniteFeature)
                                 : kImpossible);
    }
    for (std::size_t f = 0; f < tracks.points.features; ++f) {
      const double value = own[points + f] / tracks.panel.scale[f];
      feature[state].push_back(value < kInfiniteFeature
                                   ? std::max(value, -kInfiniteFeature)
                                   : kInfiniteFeature);
    }
  }
}

void Rows::add_up(const Costs& costs, std::size_t event, double* out) const {
  const Vector& point = costs.point[before(event)];
  const Vector& feature = costs.feature[before(event)];
  for (const Segment& segment : segments) {
    const PointPair ends = dyad(segment, event);
    segment.fill(out, event < 2 ? point[ends.first] + point[ends.second] : 0);
  }
  constexpr std::size_t kBatch = 32;
  std::array<const double*, kBatch> in;
  std::array<double, kBatch> factors;
  std::size_t held = 0;
  const auto add_held = [&] {
    tracks->kernel.combine({in.data(), std::exchange(held, 0)}, factors.data(),
                           count, {&out, 1});
  };
  for (const Column& column : columns) {
    if (column.event != event) continue;
    if (column.columns == nullptr) {
      in[held] = column.values;
      factors[held++] = feature[column.feature];
      if (held == kBatch) add_held();
      continue;
    }
    for (std::size_t row = 0; row < count; ++row)
      out[row] += column.values[row] * feature[column.feature_at(row)];
  }
  if (held > 0) add_held();
}

}  // namespace dynmaxent
