#include "core/support/tall.h"

#include <algorithm>

#include "core/support/product.h"

namespace dynmaxent {
namespace {

constexpr std::size_t kSlabRows = 192;
constexpr std::size_t kSlabsInPiece = 32;

// Calls work(piece, at, rows, slab) for a few rows of some columns at a time,
// copied so that they lie together.
template <typename Work>
void each_slab(Columns columns, std::size_t width, const Workers& workers,
               Work work) {
  constexpr std::size_t kPieceRows = kSlabRows * kSlabsInPiece;
  const std::size_t length = columns.matrix[columns.begin].size();
  const double cost = kPieceRows * columns.size() * (1 + 0.05 * width);
  workers.each(
      (length + kPieceRows - 1) / kPieceRows, cost, [&](std::size_t piece) {
        Vector slab(kSlabRows * columns.size());
        const std::size_t end = std::min(length, (piece + 1) * kPieceRows);
        for (std::size_t at = piece * kPieceRows; at < end; at += kSlabRows) {
          const std::size_t rows = std::min(kSlabRows, end - at);
          for (std::size_t k = 0; k < columns.size(); ++k)
            std::copy_n(&columns.matrix[columns.begin + k][at], rows,
                        &slab[k * rows]);
          work(piece, at, rows, slab.data());
        }
      });
}

}  // namespace

Vector inner_products(Columns left, const Tall& right, const Workers& workers) {
  Vector out(left.size() * right.size());
  if (out.empty()) return out;
  std::vector<Vector> pieces(right[0].size() / (kSlabRows * kSlabsInPiece) + 1,
                             out);
  each_slab(left, right.size(), workers,
            [&](std::size_t piece, std::size_t at, std::size_t rows,
                const double* slab) {
              Vector other(rows * right.size());
              for (std::size_t k = 0; k < right.size(); ++k)
                std::copy_n(&right[k][at], rows, &other[k * rows]);
              add_product(1, {slab, rows, 1}, {other.data(), 1, rows},
                          {left.size(), right.size(), rows},
                          pieces[piece].data(), left.size());
            });
  for (const Vector& piece : pieces) add_scaled(out, 1, piece);
  return out;
}

void combine(Columns from, const Vector& mix, bool adds, Tall& out,
             const Workers& workers) {
  if (mix.empty()) return;
  const std::size_t width = mix.size() / from.size();
  each_slab(from, width, workers,
            [&](std::size_t /*piece*/, std::size_t at, std::size_t rows,
                const double* slab) {
              Vector sums(rows * width);
              for (std::size_t k = 0; adds && k < width; ++k)
                std::copy_n(&out[k][at], rows, &sums[k * rows]);
              add_product(1, {slab, 1, rows}, {mix.data(), 1, from.size()},
                          {rows, width, from.size()}, sums.data(), rows);
              for (std::size_t k = 0; k < width; ++k)
                std::copy_n(&sums[k * rows], rows, &out[k][at]);
            });
}

}  // namespace dynmaxent
