#ifndef DYNMAXENT_CORE_OBSERVED_PAIRS_H_
#define DYNMAXENT_CORE_OBSERVED_PAIRS_H_

#include <optional>
#include <vector>

#include "core/dyad/presence.h"
#include "core/sums/points.h"
#include "core/support/skyline.h"

// The pairs of points that holes single out. Each comes lesser point first, and
// they are sorted.

namespace dynmaxent {

// Those with gaps of their own.
std::vector<PointPair> missing_pairs(const Points& points,
                                     const Exposure& exposure);

// Whether those ever present together are few enough to gain by a list; and
// that list.
bool meet_rarely(const Points& points, const Presence& presence);
std::vector<PointPair> meetings(const Points& points, const Presence& presence);

// Room for the links of the points that meet, unless it takes too much. They
// come in the order in which they leave for good. Eliminated so, points that
// stay once each never link two that did not meet.
std::optional<Skyline> meeting_skyline(const Points& points,
                                       const Presence& presence);

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_OBSERVED_PAIRS_H_
