#include "core/covariance/spectral_diagonal.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

namespace dynmaxent {
namespace {

// Wider than any repeated eigenvalue: shifting all a, or all g, gives 1 twice.
constexpr std::size_t kBand = 3;
constexpr double kNegligible = 0.01;
// A mode that adds less than this share to any variance needs no product with
// the meat, which is taken to link points as the Hessian does.
constexpr double kFaintMode = 2e-5;
constexpr std::size_t kMostVectors = 400;
constexpr std::size_t kBasisBytes = std::size_t{3} << 30;
constexpr std::size_t kRowsAtOnce = 256;

// Fixed, so that standard errors neither use nor depend on R's generator.
Vector scrambled(std::size_t size, std::uint64_t& state) {
  Vector v(size);
  for (double& value : v) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    value = static_cast<double>(state >> 40) / (1 << 23) - 1;
  }
  return v;
}

template <typename Operator>
Vector in_scaled_space(const Array<Block>& whiteners, Vector v,
                       Operator apply) {
  const std::size_t n = whiteners.size();
  const auto rescale = [&](bool back) {
    for (std::size_t i = 0; i < n; ++i) {
      const Pair value =
          (back ? transposed(whiteners[i]) : whiteners[i]) * pair_at(v, i);
      v[i] = value.a;
      v[n + i] = value.g;
    }
  };
  rescale(false);
  v = apply(v);
  rescale(true);
  return v;
}

struct Modes {
  Vector values;
  std::vector<Vector> vectors;
  double left_out = 0;  // roughly, the largest other eigenvalue
};

// Replaces the basis by the combinations of it that are the columns of `mix`.
void rotate(std::vector<Vector>& basis, const Vector& mix,
            const Workers& workers) {
  const std::size_t size = basis.size();
  if (size == 0) return;
  const std::size_t length = basis[0].size();
  const auto task = [&](std::size_t begin, std::size_t end) {
    for (std::size_t piece = begin; piece < end; ++piece) {
      const std::size_t at = piece * kRowsAtOnce;
      const std::size_t rows = std::min(kRowsAtOnce, length - at);
      Vector slab(rows * size);
      for (std::size_t k = 0; k < size; ++k) {
        std::copy_n(&basis[k][at], rows, &slab[k * rows]);
      }
      slab = matrix_product(slab, rows, mix, size);
      for (std::size_t k = 0; k < size; ++k) {
        std::copy_n(&slab[k * rows], rows, &basis[k][at]);
      }
    }
  };
  workers.run((length + kRowsAtOnce - 1) / kRowsAtOnce,
              0.3 * kRowsAtOnce * size * size, task);
}

// Band Lanczos, until a whole band of new vectors is all but annihilated.
template <typename Operator>
Modes large_modes(std::size_t length, Operator apply, const Workers& workers) {
  std::vector<Vector> basis;
  const auto extend = [&basis, &workers](Vector v) {
    const double before = std::sqrt(dot(v, v));
    Vector overlaps;
    for (const Vector& known : basis) {
      overlaps.push_back(dot(known, v));
      add_scaled(v, -overlaps.back(), known);
      workers.check_in();
    }
    const double after = std::sqrt(dot(v, v));
    if (after > 1e-7 * before) basis.push_back(scaled(1 / after, std::move(v)));
    return overlaps;
  };
  std::uint64_t state = 1;
  for (std::size_t k = 0; k < kBand; ++k) {
    extend(apply(scrambled(length, state)));
  }
  const std::size_t most = std::clamp(kBasisBytes / (length * sizeof(double)),
                                      4 * kBand, kMostVectors);
  std::vector<Vector> projected;
  Vector sizes;
  Modes modes;
  while (projected.size() < std::min(basis.size(), most)) {
    Vector image = apply(basis[projected.size()]);
    sizes.push_back(std::sqrt(dot(image, image)));
    projected.push_back(extend(std::move(image)));
    if (sizes.size() < 2 * kBand) continue;
    modes.left_out = *std::max_element(sizes.end() - kBand, sizes.end());
    if (modes.left_out < kNegligible) break;
  }
  const std::size_t size = projected.size();
  if (size == basis.size()) modes.left_out = 0;
  Vector matrix(size * size);
  for (std::size_t j = 0; j < size; ++j) {
    std::copy_n(projected[j].begin(), j + 1, &matrix[j * size]);
  }
  Spectrum spectrum = symmetric_spectrum(matrix, size);
  basis.resize(size);
  rotate(basis, spectrum.vectors, workers);
  for (std::size_t k = 0; k < size; ++k) {
    if (std::abs(spectrum.values[k]) < kNegligible / 10) continue;
    modes.values.push_back(std::max(spectrum.values[k], -1 + 1e-12));
    modes.vectors.push_back(std::move(basis[k]));
  }
  return modes;
}

// The diagonal of Covariance::partner_part(), scaled: the dyads within a point.
Array<Block> partner_diagonal(const Points& points,
                              const Covariance& covariance,
                              const Array<Block>& whiteners) {
  if (points.two_sided) return Array<Block>(points.slots());
  Array<Block> blocks = covariance.self_blocks();
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double pairs = points.weight[i] * (points.weight[i] - 1);
    blocks[i] = pairs * sandwich(transposed(whiteners[i]), blocks[i]);
  }
  return blocks;
}

// Turns the diagonal of X = (I + E)^-1 - I into that of (I + X) S (I + X).
void apply_meat(const Points& points, const Covariance& meat,
                const Array<Block>& whiteners, const Modes& modes,
                Array<Block>& blocks) {
  const auto own = [&](std::size_t i) {
    return sandwich(transposed(whiteners[i]), meat.block(i));
  };
  {
    const Array<Block> inner = partner_diagonal(points, meat, whiteners);
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      const Block block = own(i);
      blocks[i] = block + inner[i] + plus_transpose(blocks[i] * block);
    }
  }
  const auto gain = [&modes](std::size_t k) {
    return -modes.values[k] / (1 + modes.values[k]);
  };
  for (std::size_t k = 0; k < modes.values.size(); ++k) {
    const Vector& mode = modes.vectors[k];
    Vector across(mode.size());
    const double reach = largest_finite(mode) * gain(k);
    if (reach * reach > kFaintMode) {
      across = in_scaled_space(whiteners, mode, [&](const Vector& v) {
        return meat.partner_part(v);
      });
    } else {
      for (std::size_t i = 0; i < blocks.size(); ++i)
        add_at(across, i, modes.values[k] * (own(i) * pair_at(mode, i)));
    }
    Vector whole = across;
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      add_at(whole, i, own(i) * pair_at(mode, i));
    }
    // X S X is symmetric, so each pair of modes is visited once.
    for (std::size_t l = 0; l <= k; ++l) {
      const double amount = gain(l) * dot(modes.vectors[l], whole);
      add_scaled(across, l == k ? amount / 2 : amount, modes.vectors[l]);
    }
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      blocks[i] = blocks[i] + plus_transpose(outer(gain(k) * pair_at(mode, i),
                                                   pair_at(across, i)));
    }
  }
}

}  // namespace

double spectral_diagonal(const Engine& engine, const Hessian& hessian,
                         const Covariance* meat, Array<Block>& blocks) {
  Leeway leeway;
  leeway.rough_products = true;
  const Engine::Rough rough(engine, leeway);
  const Points& points = engine.points();
  const Array<Block>& whiteners = hessian.whiteners();
  const auto coupling = [&](const Vector& v) {
    return in_scaled_space(
        whiteners, v, [&](const Vector& x) { return hessian.partner_part(x); });
  };
  const Modes modes =
      large_modes(2 * points.slots(), coupling, engine.workers());
  blocks = partner_diagonal(points, hessian.covariance(), whiteners);
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    Block block = -1.0 * blocks[i];
    for (const Vector& anchor : hessian.anchors()) {
      const Pair entry = transposed(whiteners[i]) * pair_at(anchor, i);
      block = block - outer(entry, entry);
    }
    for (std::size_t k = 0; k < modes.values.size(); ++k) {
      const double value = modes.values[k];
      const Pair entry = pair_at(modes.vectors[k], i);
      block = block + value * value / (1 + value) * outer(entry, entry);
    }
    blocks[i] = meat != nullptr ? block : block + Block{1, 0, 0, 1};
  }
  if (meat != nullptr) apply_meat(points, *meat, whiteners, modes, blocks);
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    blocks[i] = sandwich(whiteners[i], blocks[i]);
  }
  return modes.left_out * modes.left_out;
}

}  // namespace dynmaxent
