#include "core/sums/observed_pairs.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <tuple>
#include <utility>

namespace dynmaxent {
namespace {

// A listed dyad costs some twenty of the kernels', and 150 bytes.
constexpr double kMeetingShare = 0.05;
constexpr double kMostMeetings = 2e7;
constexpr std::size_t kMostCells = 30000000;

// How many stays begin before each tick.
std::vector<std::size_t> stays_begun(const Points& points,
                                     const Presence& presence) {
  std::vector<std::size_t> begun(presence.epochs() + 1);
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const Presence::Stay stay : presence.stays(i)) ++begun[stay.begin + 1];
  }
  std::partial_sum(begun.begin(), begun.end(), begun.begin());
  return begun;
}

// Deals the pairs out by their first point, which leaves little to sort.
void sort_distinct(std::vector<PointPair>& pairs, std::size_t points) {
  std::vector<std::size_t> next(points + 1);
  for (const PointPair& pair : pairs) ++next[pair.first + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<PointPair> dealt(pairs.size());
  for (const PointPair& pair : pairs) dealt[next[pair.first]++] = pair;
  for (std::size_t i = 0, begin = 0; i < points; begin = next[i++])
    std::sort(dealt.begin() + begin, dealt.begin() + next[i]);
  dealt.erase(std::unique(dealt.begin(), dealt.end()), dealt.end());
  pairs = std::move(dealt);
}

}  // namespace

// A node with a missing dyad is never pooled, so it has a point to itself.
std::vector<PointPair> missing_pairs(const Points& points,
                                     const Exposure& exposure) {
  std::vector<PointPair> pairs;
  if (exposure.dyad_gaps.empty()) return pairs;
  std::vector<std::size_t> point_of(exposure.dyad_gaps.size(), points.size());
  const Range partners = points.partners(0);
  for (std::size_t j = partners.begin; j < partners.end; ++j)
    point_of[points.node[j]] = j;
  for (std::size_t i = 0; i < points.side(0).end; ++i) {
    for (const DyadGap& entry : exposure.dyad_gaps[points.node[i]]) {
      const std::size_t j = point_of[entry.to];
      if (j < points.size()) pairs.emplace_back(std::minmax(i, j));
    }
  }
  sort_distinct(pairs, points.size());
  return pairs;
}

// In order of their beginnings, a stay meets those after it up to its end.
bool meet_rarely(const Points& points, const Presence& presence) {
  const std::vector<std::size_t> begun = stays_begun(points, presence);
  double count = -0.5 * begun.back() * begun.back();
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const Presence::Stay stay : presence.stays(i))
      count += begun[stay.end];
  }
  const double dyads =
      points.size() * points.mean_partners() / (points.two_sided ? 1 : 2);
  return count <= std::min(kMeetingShare * dyads, kMostMeetings);
}

std::vector<PointPair> meetings(const Points& points,
                                const Presence& presence) {
  const std::vector<std::size_t> begun = stays_begun(points, presence);
  std::vector<std::tuple<int, int, std::size_t>> stays;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const Presence::Stay stay : presence.stays(i))
      stays.emplace_back(stay.begin, stay.end, i);
  }
  std::sort(stays.begin(), stays.end());
  std::vector<PointPair> pairs;
  for (std::size_t k = 0; k < stays.size(); ++k) {
    const std::size_t i = std::get<2>(stays[k]);
    for (std::size_t l = k; l < begun[std::get<1>(stays[k])]; ++l) {
      const std::size_t j = std::get<2>(stays[l]);
      if (points.side_of(j) == points.partner_side(i) &&
          points.other_nodes(i, j) > 0)
        pairs.emplace_back(std::minmax(i, j));
    }
  }
  sort_distinct(pairs, points.size());
  return pairs;
}

std::optional<Skyline> meeting_skyline(const Points& points,
                                       const Presence& presence) {
  std::vector<int> entry(points.size(), std::numeric_limits<int>::max());
  std::vector<int> exit(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const Presence::Stay stay : presence.stays(i)) {
      entry[i] = std::min(entry[i], stay.begin);
      exit[i] = stay.end;
    }
  }
  std::vector<std::size_t> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(
      order.begin(), order.end(),
      [&](std::size_t i, std::size_t j) { return exit[i] < exit[j]; });
  // A point meets nobody who had left when it came.
  std::vector<std::size_t> first_link;
  for (auto at = order.begin(); at != order.end(); ++at) {
    const auto had_left = [&](std::size_t j) { return exit[j] <= entry[*at]; };
    first_link.push_back(std::partition_point(order.begin(), at, had_left) -
                         order.begin());
  }
  Skyline skyline(std::move(order), first_link);
  if (skyline.cells() > kMostCells) return std::nullopt;
  return skyline;
}

}  // namespace dynmaxent
