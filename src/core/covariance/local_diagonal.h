#ifndef DYNMAXENT_CORE_LOCAL_DIAGONAL_H_
#define DYNMAXENT_CORE_LOCAL_DIAGONAL_H_

#include <utility>
#include <vector>

#include "core/solver/hessian.h"
#include "core/sums/partition.h"

namespace dynmaxent {

// The diagonal blocks of V S V from each point's neighbourhood alone: its own
// blocks, its node's other role under a penalty, and the points that listed
// dyads tie it to. Small groups and sparse covariates couple points strongly
// but locally, which no few eigenvectors describe. What the other dyads add
// falls as one over the size of a group. Where all dyads are listed, the result
// is exact.
class LocalDiagonal {
 public:
  LocalDiagonal(const Engine& engine, const Design& design,
                const Hessian& hessian, double ridge);

  // Whether this suits the problem better than spectral_diagonal().
  bool is_preferred() const;

  // `meat` is the quantity of `covariance`. Returns the typical relative error.
  double compute(const Vector& theta, const Covariance& hessian, Quantity meat,
                 const Covariance& covariance, Array<Block>& blocks) const;

  // Whether the result is that of the Hessian with its anchors, and not of one
  // that takes the shared coefficients as known.
  bool is_pinned() const { return is_exact() && engine_.points().two_sided; }

 private:
  bool is_exact() const;

  const Engine& engine_;
  const Design& design_;
  double ridge_;
  std::vector<std::pair<std::size_t, Block>> pins_;
  std::vector<PointPair> listed_;
  double groups_ = 1;
  double nodes_ = 0;
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_LOCAL_DIAGONAL_H_
