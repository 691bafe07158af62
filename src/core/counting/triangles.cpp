#include "core/counting/triangles.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace dynmaxent {
namespace {

constexpr int kMostBitNodes = 2048;

// The elementary symmetric sums of d (d - 1) over the nodes' degrees d.
class DegreeSums {
 public:
  explicit DegreeSums(std::size_t nodes) : degree_(nodes + 1) {}

  void change(int node, int by) {
    const double before = degree_[node];
    const double after = degree_[node] += by;
    const double removed = before * (before - 1);
    const double gained = after * (after - 1) - removed;
    // The sums over the other nodes.
    const double first = first_ - removed;
    const double second = second_ - removed * first;
    third_ += gained * second;
    second_ += gained * first;
    first_ += gained;
    ends_ += by;
  }

  double two_paths() const { return first_ / 2; }

  double rewired_triangles() const {
    if (ends_ < 6) return 0;
    return std::max(third_, 0.0) / ((ends_ - 1) * (ends_ - 3) * (ends_ - 5));
  }

 private:
  std::vector<int> degree_;
  double ends_ = 0, first_ = 0, second_ = 0, third_ = 0;
};

// An undirected tie that appears or disappears at the start of a step.
struct TieChange {
  int step;
  bool appears;
  int from;
  int to;
};

std::vector<TieChange> changes_by_step(const data::RunColumns& runs) {
  const auto each_change = [&runs](auto visit) {
    for (std::size_t k = 0; k < runs.size; ++k) {
      visit(TieChange{runs.start[k], true, runs.from[k], runs.to[k]});
      visit(TieChange{runs.end[k] + 1, false, runs.from[k], runs.to[k]});
    }
  };
  std::vector<TieChange> changes(2 * runs.size);
  if (changes.empty()) return changes;
  const std::size_t last = *std::max_element(runs.end, runs.end + runs.size);
  if (last > changes.size()) {
    auto next = changes.begin();
    each_change([&](TieChange change) { *next++ = change; });
    std::stable_sort(
        changes.begin(), changes.end(),
        [](const TieChange& x, const TieChange& y) { return x.step < y.step; });
    return changes;
  }
  std::vector<std::size_t> next(last + 3);
  each_change([&](TieChange change) { ++next[change.step + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  each_change([&](TieChange change) { changes[next[change.step]++] = change; });
  return changes;
}

// The triangles that stand, with a bit for each pair of nodes.
class BitGraph {
 public:
  explicit BitGraph(std::size_t nodes)
      : words_(nodes / 64 + 1), bits_((nodes + 1) * words_) {}

  // Returns how many neighbours the two nodes share.
  int toggle(const TieChange& change) {
    std::uint64_t* first = &bits_[change.from * words_];
    std::uint64_t* second = &bits_[change.to * words_];
    int shared = 0;
    for (std::size_t k = 0; k < words_; ++k) {
      for (std::uint64_t both = first[k] & second[k]; both != 0;
           both &= both - 1)
        ++shared;
    }
    first[change.to / 64] ^= std::uint64_t{1} << change.to % 64;
    second[change.from / 64] ^= std::uint64_t{1} << change.from % 64;
    return shared;
  }

 private:
  std::size_t words_;
  std::vector<std::uint64_t> bits_;
};

// The same, with a list of each node's neighbours.
class ListGraph {
 public:
  explicit ListGraph(std::size_t nodes)
      : neighbours_(nodes + 1), marked_(nodes + 1) {}

  int toggle(const TieChange& change) {
    ++mark_;
    int shared = 0;
    for (const int node : neighbours_[change.from]) marked_[node] = mark_;
    for (const int node : neighbours_[change.to])
      shared += marked_[node] == mark_ ? 1 : 0;
    const auto update = [&](int node, int other) {
      std::vector<int>& list = neighbours_[node];
      if (change.appears) return list.push_back(other);
      list.erase(std::remove(list.begin(), list.end(), other), list.end());
    };
    update(change.from, change.to);
    update(change.to, change.from);
    return shared;
  }

 private:
  std::vector<std::vector<int>> neighbours_;
  std::vector<std::size_t> marked_;
  std::size_t mark_ = 0;
};

template <typename Graph>
Closure follow(const std::vector<TieChange>& changes, int nodes,
               const Workers& workers) {
  Graph graph(nodes);
  DegreeSums degrees(nodes);
  double standing = 0;
  Closure total;
  int step = 0;
  std::size_t done = 0;
  for (const TieChange& change : changes) {
    if (change.step > step) {
      const double steps = change.step - step;
      total.triangles += steps * standing;
      total.two_paths += steps * degrees.two_paths();
      total.rewired_triangles += steps * degrees.rewired_triangles();
      step = change.step;
    }
    if (++done % 1024 == 0) workers.check_in();
    const int sign = change.appears ? 1 : -1;
    standing += sign * graph.toggle(change);
    degrees.change(change.from, sign);
    degrees.change(change.to, sign);
  }
  return total;
}

}  // namespace

Closure triangle_steps(const data::RunColumns& runs, int nodes,
                       const Workers& workers) {
  const std::vector<TieChange> changes = changes_by_step(runs);
  return nodes <= kMostBitNodes ? follow<BitGraph>(changes, nodes, workers)
                                : follow<ListGraph>(changes, nodes, workers);
}

}  // namespace dynmaxent
