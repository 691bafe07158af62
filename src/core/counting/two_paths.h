#ifndef DYNMAXENT_CORE_TWO_PATHS_H_
#define DYNMAXENT_CORE_TWO_PATHS_H_

#include <functional>
#include <vector>

namespace dynmaxent {

// Some ordered pairs of nodes, which count from 1.
struct NodeLinks {
  std::vector<int> from, to;
};

struct TwoPaths {
  NodeLinks ends;  // sorted
  std::vector<int> count;
};

// The pairs of different nodes that a link of `first` and then one of `second`
// lead between, and how many such paths each has.
TwoPaths count_two_paths(const NodeLinks& first, const NodeLinks& second,
                         int nodes, const std::function<void()>& poll);

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_TWO_PATHS_H_
