#ifndef DYNMAXENT_CORE_TALL_H_
#define DYNMAXENT_CORE_TALL_H_

#include <cstddef>
#include <vector>

#include "core/support/block.h"
#include "core/support/workers.h"

// Products of matrices with very many rows, which are kept a column at a time.
// The small matrices beside them are stored by columns.

namespace dynmaxent {

using Tall = std::vector<Vector>;

// The columns from `begin` up to `end`.
struct Columns {
  std::size_t size() const { return end - begin; }

  const Tall& matrix;
  std::size_t begin, end;
};

// The transpose of `left`, times `right`.
Vector inner_products(Columns left, const Tall& right, const Workers& workers);

// out += from mix; or without `adds`, out = from mix, where `out` may be the
// matrix of `from` itself.
void combine(Columns from, const Vector& mix, bool adds, Tall& out,
             const Workers& workers);

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_TALL_H_
