#include "boxes.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernel.h"

namespace dynmaxent {
namespace {

constexpr double kPi = 3.14159265358979323846;
constexpr std::size_t kStrips = 24;
constexpr std::size_t kFewSites = 24;

struct Strip {
  Interval a;
  Interval g;
};

// The outline of a side's finite sites, in strips along a. The others have no
// crease.
std::array<Strip, kStrips> outline(const Array<Site>& sites, Range side) {
  Interval all;
  for (std::size_t i = side.begin; i < side.end; ++i) {
    if (std::isfinite(sites[i].at.a)) all.include(sites[i].at.a);
  }
  const double scale = all.radius() > 0 ? kStrips / (2 * all.radius()) : 0;
  std::array<Strip, kStrips> strips;
  for (std::size_t i = side.begin; i < side.end; ++i) {
    const Pair at = sites[i].at;
    if (!std::isfinite(at.a + at.g)) continue;
    const auto k = static_cast<std::size_t>((at.a - all.low) * scale);
    Strip& strip = strips[std::min(k, kStrips - 1)];
    strip.a.include(at.a);
    strip.g.include(at.g);
  }
  return strips;
}

// A dyad's terms are singular where (z - 1)^2 + 4 x = 0: at an imaginary part
// of pi in A, and at G = -log(1 +- 2 i sqrt x), which is the crease.
double distance_to_crease(const Region& region,
                          const std::array<Strip, kStrips>& partners) {
  double nearest = kPi;
  if (!std::isfinite(region.a.high + region.g.high)) return nearest;
  for (const Strip& strip : partners) {
    if (strip.a.empty()) continue;
    const double least_x = std::exp(-region.a.high - strip.a.high);
    const double most_x = std::exp(-region.a.low - strip.a.low);
    const double above =
        region.g.low + strip.g.low + std::log1p(4 * least_x) / 2;
    const double below =
        -region.g.high - strip.g.high - std::log1p(4 * most_x) / 2;
    nearest = std::min(nearest, std::hypot(std::max({0.0, above, below}),
                                           std::atan(2 * std::sqrt(least_x))));
  }
  return nearest;
}

// Chebyshev errors fall by exp(asinh(distance / radius)) with each order.
double order_needed(const Interval& side, double distance, double tolerance) {
  if (side.radius() == 0) return 1;
  return 1 - std::log(tolerance) / std::asinh(distance / side.radius());
}

}  // namespace

std::vector<Box> cover_with_boxes(Array<Site>& sites, const Points& points,
                                  double tolerance) {
  std::vector<Box> boxes;
  std::size_t proxies = 0;
  for (std::size_t side = 0; side < 2; ++side) {
    const Range members = points.side(side);
    if (members.size() == 0) continue;
    const auto partners = outline(sites, points.partners(members.begin));
    std::vector<Range> pending{members};
    while (!pending.empty()) {
      const Region region(sites, pending.back());
      pending.pop_back();
      const double order_a = order_needed(region.a, kPi, tolerance);
      const double order_g = order_needed(
          region.g, distance_to_crease(region, partners), tolerance);
      const bool smooth = std::max(order_a, order_g) < kMaxOrder + 1;
      if (!smooth && region.sites.size() > kFewSites) {
        const std::size_t middle = region.halve(sites, order_a > order_g);
        pending.push_back({region.sites.begin, middle});
        pending.push_back({middle, region.sites.end});
        continue;
      }
      Box box{region, 0, 0, proxies};
      if (smooth && region.sites.size() > order_a * order_g) {
        box.order_a = static_cast<int>(order_a);
        box.order_g = static_cast<int>(order_g);
      }
      proxies += box.proxies();
      boxes.push_back(box);
    }
  }
  return boxes;
}

}  // namespace dynmaxent
