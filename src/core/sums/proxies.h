#ifndef DYNMAXENT_CORE_PROXIES_H_
#define DYNMAXENT_CORE_PROXIES_H_

#include <cstddef>
#include <vector>

#include "core/dyad/presence.h"
#include "core/sums/boxes.h"
#include "core/sums/kernel.h"

namespace dynmaxent {

// Chebyshev points that stand in for the points in each box. Loads are handed
// to them, and what is computed there is interpolated back. As in fast
// multipole methods, a box reaches its sites through its children's proxies.
class Proxies {
 public:
  // See cover_with_boxes().
  Proxies(const Points& points, const Vector& theta, double tolerance,
          double crease_shift, Machine machine);

  const Points& points() const { return proxies_; }
  const Vector& positions() const { return positions_; }

  // A pair for each point as one for each proxy, and the adjoint.
  Vector coarsened(const Vector& load) const;
  Vector refined(Vector coarse) const;
  // The latter, for `fields` values of each proxy and point in turn.
  Vector interpolated(Vector coarse, std::size_t fields) const;

  // The same through time. Each proxy has a row of `fields` runs of epochs. A
  // point's load, a field after another, counts in the epochs of its stays, and
  // what it gets back is summed over those.
  Vector coarsened(const Vector& load, const Presence& presence) const;
  void add_interpolated(const Vector& coarse, std::size_t fields,
                        const Presence& presence, Vector& out) const;

 private:
  // What a box takes loads from and hands values to, scaled to [-1, 1]^2.
  struct Sources {
    void add(const Region& region, Pair at, std::size_t place);
    void reserve(std::size_t count);
    void pad();

    Vector a, g;
    Array<unsigned> index;
  };
  // Some of them in a row. Where sites stand for themselves, `first` is also
  // the place of the first among the box's proxies.
  struct Batch {
    const Sources& sources;
    std::size_t first, count;
  };

  Batch all_of(std::size_t box) const {
    return {sources_[box], 0, sources_[box].index.size()};
  }
  template <typename Work>
  void each_tick(std::size_t box, const Presence& presence, Work work) const;
  // Calls work(box, field) for the index of each box and each of `fields`
  // fields, a level at a time.
  enum class Order { kChildrenFirst, kParentsFirst };
  template <typename Work>
  void each_box(Order order, std::size_t fields, Work work) const;
  template <typename Work>
  void each_patch(const Box& box, Batch some, Work work) const;
  // These add `sign` times their results.
  void to_proxies(const Box& box, Batch some, const double* from, double sign,
                  double* to) const;
  void from_proxies(const Box& box, Batch some, const double* from,
                    std::size_t fields, double sign, double* to) const;
  void hand_up(std::size_t box, const double* load, double* coarse) const;
  void hand_down(std::size_t box, std::size_t fields, double* coarse,
                 double* out) const;
  void find_sources(std::size_t box);
  void lay_out(const Points& points);

  Machine machine_;
  Array<Site> sites_;
  std::vector<Box> boxes_;
  std::vector<Sources>
      sources_;  // by box: its sites, or its children's proxies
  std::vector<std::vector<std::size_t>> levels_;
  std::vector<std::size_t> first_proxy_;  // by box
  Points proxies_;
  Vector positions_;
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_PROXIES_H_
