#include "core/covariance/node_blocks.h"

#include "core/covariance/cluster_scores.h"

namespace dynmaxent {
namespace {

constexpr double kNoCurvature = 1e-200;

}  // namespace

// The ridge outweighs rounding where one pair is all of a node's curvature, or
// all its ties are returned.
NodeBlocks::NodeBlocks(const Vector& entries, std::size_t nodes)
    : size_(entries.size() > 4 * nodes ? 4 : 2), blocks_(nodes, Square(size_)) {
  for (std::size_t node = 0; node < nodes; ++node) {
    for (std::size_t i = 0; i < size_; ++i) {
      const NodeValues column = of_node(entries, i, node);
      blocks_[node].at[i] = column;
      blocks_[node].at[i][i] *= 1 + kExactFit;
    }
  }
}

NodeValues NodeBlocks::of_node(const Vector& columns, std::size_t column,
                               std::size_t node) const {
  NodeValues values{};
  for (std::size_t i = 0; i < size_; ++i)
    values[i] = columns[node + nodes() * (i + size_ * column)];
  return values;
}

Vector NodeBlocks::solve(const Vector& columns) const {
  Vector out(columns.size());
  for (std::size_t k = 0; k * size_ * nodes() < columns.size(); ++k) {
    for (std::size_t node = 0; node < nodes(); ++node) {
      const NodeValues solved =
          solve_semidefinite(blocks_[node], of_node(columns, k, node));
      for (std::size_t i = 0; i < size_; ++i)
        out[node + nodes() * (i + size_ * k)] = solved[i];
    }
  }
  return out;
}

NodeValues solve_semidefinite(Square matrix, NodeValues values) {
  for (std::size_t k = 0; k < matrix.size; ++k) {
    double& pivot = matrix.at[k][k];
    pivot = pivot > kNoCurvature ? 1 / pivot : 0;
    for (std::size_t i = k + 1; i < matrix.size; ++i) {
      const double factor = matrix.at[k][i] * pivot;
      for (std::size_t j = i; j < matrix.size; ++j)
        matrix.at[i][j] -= factor * matrix.at[k][j];
      values[i] -= factor * values[k];
    }
  }
  for (std::size_t k = matrix.size; k-- > 0;) {
    for (std::size_t j = k + 1; j < matrix.size; ++j)
      values[k] -= matrix.at[k][j] * values[j];
    values[k] *= matrix.at[k][k];
  }
  return values;
}

}  // namespace dynmaxent
