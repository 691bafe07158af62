#ifndef DYNMAXENT_CORE_NODE_BLOCKS_H_
#define DYNMAXENT_CORE_NODE_BLOCKS_H_

#include <array>
#include <cstddef>
#include <vector>

#include "core/support/square.h"

namespace dynmaxent {

// A value for each of a node's two parameters, or four if it has two roles.
using NodeValues = std::array<double, 4>;

// Each node's own block of the Hessian. A column over the nodes' parameters has
// all nodes' first, then all nodes' second, and so on.
class NodeBlocks {
 public:
  // `entries` has a column over the nodes for each entry of the blocks.
  NodeBlocks(const Vector& entries, std::size_t nodes);

  std::size_t nodes() const { return blocks_.size(); }
  std::size_t size() const { return size_; }
  const Square& operator[](std::size_t node) const { return blocks_[node]; }

  NodeValues of_node(const Vector& columns, std::size_t column,
                     std::size_t node) const;
  Vector solve(const Vector& columns) const;

 private:
  std::size_t size_;
  std::vector<Square> blocks_;
};

// Solves with a covariance, in the directions in which it has any.
NodeValues solve_semidefinite(Square matrix, NodeValues values);

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_NODE_BLOCKS_H_
