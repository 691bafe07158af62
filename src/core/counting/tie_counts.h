#ifndef DYNMAXENT_CORE_TIE_COUNTS_H_
#define DYNMAXENT_CORE_TIE_COUNTS_H_

#include <array>
#include <cstddef>

#include "core/counting/tie_holes.h"
#include "core/counting/tie_runs.h"

namespace dynmaxent::data {

// Runs are merged and avoid the holes. A unit is a node in a role: the nodes,
// or when directed the senders followed by the receivers.
struct Network {
  RunColumns runs;
  Holes holes;
  int nodes;
  int steps;
  bool directed;

  std::size_t units() const {
    return static_cast<std::size_t>(nodes) * (directed ? 2 : 1);
  }

  std::array<std::size_t, 2> units_of(const Run& run) const {
    const std::size_t first_receiver = directed ? nodes : 0;
    return {static_cast<std::size_t>(run.from - 1),
            first_receiver + static_cast<std::size_t>(run.to - 1)};
  }

  // Whether every run names existing nodes and steps; counting requires it.
  bool in_range() const;
};

// Of a unit or a dyad: ties summed over the steps; ties on at both ends of a
// transition; ties seen to form or to dissolve; those seen to dissolve; and
// ties on at both the last step and the first.
using Counts = std::array<double, 5>;

// Column-major matrices of zeros, with a column for each unit.
struct Series {
  int* degree;      // `steps` rows
  int* persisting;  // `steps - 1` rows
  int* changes;     // `steps - 1` rows; null when not wanted
};

// Calls `visit` with the first run and the counts of each dyad that has any.
void count_dyads(const Network& network,
                 const std::function<void(const Run&, const Counts&)>& visit,
                 const Poll& poll);

std::vector<Counts> count_units(const Network& network, const Poll& poll);

void count_series(const Network& network, const Series& series,
                  const Poll& poll);

}  // namespace dynmaxent::data

#endif  // DYNMAXENT_CORE_TIE_COUNTS_H_
