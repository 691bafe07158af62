#ifndef DYNMAXENT_CORE_BOXES_H_
#define DYNMAXENT_CORE_BOXES_H_

#include <cstddef>
#include <vector>

#include "dyads.h"
#include "region.h"

namespace dynmaxent {

// A rectangle over which every dyad's terms are close to polynomials of these
// orders. With orders of zero, its few sites stand for themselves.
struct Box {
  bool interpolated() const { return order_a > 0; }
  std::size_t proxies() const {
    return interpolated() ? static_cast<std::size_t>(order_a) * order_g
                          : region.sites.size();
  }

  Region region;
  int order_a;
  int order_g;
  std::size_t first_proxy;
};

// Reorders the sites, within each side, into boxes on which interpolation
// should err by about `tolerance`. The first side's boxes come first.
std::vector<Box> cover_with_boxes(Array<Site>& sites, const Points& points,
                                  double tolerance);

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_BOXES_H_
