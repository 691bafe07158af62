#include "core/counting/two_paths.h"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>

namespace dynmaxent {
namespace {

constexpr std::size_t kPathsBetweenPolls = 1 << 22;

// Each node's links stand from its start to the next node's.
struct Neighbours {
  Neighbours(const NodeLinks& links, int nodes)
      : starts(nodes + 2), to(links.to.size()) {
    for (const int from : links.from) ++starts.at(from);
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (std::size_t k = 0; k < to.size(); ++k)
      to[--starts[links.from[k]]] = links.to[k];
  }

  std::vector<std::size_t> starts;
  std::vector<int> to;
};

}  // namespace

TwoPaths count_two_paths(const NodeLinks& first, const NodeLinks& second,
                         int nodes, const std::function<void()>& poll) {
  const Neighbours near(first, nodes);
  const Neighbours onward(second, nodes);
  TwoPaths out;
  std::vector<int> counts(nodes + 1);
  std::vector<int> reached;
  std::size_t unpolled = 0;
  for (int from = 1; from <= nodes; ++from) {
    for (auto k = near.starts[from]; k < near.starts[from + 1]; ++k) {
      const std::size_t begin = onward.starts[near.to[k]];
      const std::size_t end = onward.starts[near.to[k] + 1];
      for (std::size_t l = begin; l < end; ++l) {
        const int to = onward.to[l];
        if (counts[to]++ == 0) reached.push_back(to);
      }
      unpolled += end - begin;
    }
    std::sort(reached.begin(), reached.end());
    for (const int to : reached) {
      const int count = std::exchange(counts[to], 0);
      if (to == from) continue;
      out.ends.from.push_back(from);
      out.ends.to.push_back(to);
      out.count.push_back(count);
    }
    reached.clear();
    if (unpolled < kPathsBetweenPolls) continue;
    poll();
    unpolled = 0;
  }
  return out;
}

}  // namespace dynmaxent
