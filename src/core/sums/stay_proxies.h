#ifndef DYNMAXENT_CORE_STAY_PROXIES_H_
#define DYNMAXENT_CORE_STAY_PROXIES_H_

#include <cstddef>
#include <vector>

#include "core/dyad/presence.h"
#include "core/sums/proxies.h"

namespace dynmaxent {

// Proxies through time. Each has a row of `fields` runs of epochs. A point's
// load, a field after another, counts in the epochs of its stays, and what it
// gets back is summed over those.
class StayProxies {
 public:
  StayProxies(const Proxies& proxies, const Presence& presence);

  std::size_t epochs() const { return shares_.size(); }
  Vector coarsened(const Vector& load) const;
  void add_interpolated(const Vector& coarse, std::size_t fields,
                        Vector& out) const;

 private:
  // A box's sites in the order of their moves: move 2 t is to come at tick t,
  // and the next is to go. Sites that stand for themselves are indexed by their
  // place in the box.
  struct Moves {
    Range at(std::size_t move) const {
      return {starts[move], starts[move + 1]};
    }

    Proxies::Sources sources;
    std::vector<std::size_t> starts;
  };

  void sort_moves(std::size_t index, const Presence& presence);
  Vector changes(std::size_t index, const double* load) const;
  void hand_down(std::size_t index, const std::vector<Vector>& ahead,
                 double* out) const;

  const Proxies& proxies_;
  Vector shares_;             // by epoch
  std::vector<Moves> moves_;  // by box
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_STAY_PROXIES_H_
