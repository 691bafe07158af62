#include "core/covariance/lanczos.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/support/dense.h"

namespace dynmaxent {
namespace {

// Wider than any repeated eigenvalue: shifting all a, or all g, gives 1 twice.
constexpr std::size_t kBand = 3;
// A basis that has outgrown the cache is read once for a whole, wider band.
constexpr std::size_t kWideFrom = 30;
constexpr std::size_t kCachedBytes = std::size_t{8} << 20;
constexpr std::size_t kWideBand = 12;
constexpr double kNegligible = 0.01;
constexpr std::size_t kMostVectors = 400;
constexpr std::size_t kBasisBytes = std::size_t{3} << 30;

// Fixed, so that standard errors neither use nor depend on R's generator.
Vector scrambled(std::size_t size, std::uint64_t& state) {
  Vector v(size);
  for (double& value : v) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    value = static_cast<double>(state >> 40) / (1 << 23) - 1;
  }
  return v;
}

// Orthonormal vectors.
class Basis {
 public:
  explicit Basis(const Workers& workers) : workers_(workers) {}

  // Adds what is new in each of some vectors, and returns their overlaps with
  // the basis as each found it.
  Tall extend(Tall fresh) {
    Tall overlaps(fresh.size());
    Vector before;
    for (const Vector& v : fresh) before.push_back(std::sqrt(dot(v, v)));
    if (fresh.size() > 1) {
      // Most lies along the last two bands, and what rounding leaves of that is
      // taken out again.
      remove(vectors.size() - std::min(vectors.size(), 2 * kWideBand), fresh,
             overlaps);
      remove(0, fresh, overlaps);
    }
    for (std::size_t j = 0; j < fresh.size(); ++j) {
      Vector& v = fresh[j];
      for (std::size_t k = overlaps[j].size(); k < vectors.size(); ++k) {
        overlaps[j].push_back(dot(vectors[k], v));
        add_scaled(v, -overlaps[j].back(), vectors[k]);
        workers_.check_in();
      }
      const double after = std::sqrt(dot(v, v));
      if (after > 1e-7 * before[j])
        vectors.push_back(scaled(1 / after, std::move(v)));
    }
    return overlaps;
  }

  Tall vectors;

 private:
  // Classical Gram-Schmidt, against the vectors from `first` on.
  void remove(std::size_t first, Tall& fresh, Tall& overlaps) const {
    const Columns known{vectors, first, vectors.size()};
    const Vector found = inner_products(known, fresh, workers_);
    combine(known, scaled(-1, found), true, fresh, workers_);
    for (std::size_t j = 0; j < fresh.size(); ++j) {
      overlaps[j].resize(vectors.size());
      for (std::size_t k = 0; k < known.size(); ++k)
        overlaps[j][first + k] += found[j * known.size() + k];
    }
  }

  const Workers& workers_;
};

// The Ritz pairs, from the operator's upper triangle in the basis.
Modes ritz_modes(const Tall& projected, Tall basis, const Workers& workers) {
  const std::size_t size = projected.size();
  Vector matrix(size * size);
  for (std::size_t j = 0; j < size; ++j)
    std::copy_n(projected[j].begin(), j + 1, &matrix[j * size]);
  const Spectrum spectrum = symmetric_spectrum(matrix, size);
  Modes modes;
  Vector mix;
  for (std::size_t k = 0; k < size; ++k) {
    if (std::abs(spectrum.values[k]) < kNegligible / 10) continue;
    modes.values.push_back(std::max(spectrum.values[k], -1 + 1e-12));
    const auto column = spectrum.vectors.begin() + k * size;
    mix.insert(mix.end(), column, column + size);
  }
  combine({basis, 0, size}, mix, false, basis, workers);
  basis.resize(modes.values.size());
  modes.vectors = std::move(basis);
  return modes;
}

}  // namespace

Modes large_modes(std::size_t length,
                  const std::function<Vector(const Vector&)>& apply,
                  const Workers& workers) {
  const std::size_t bytes = length * sizeof(double);
  const std::size_t most =
      std::clamp(kBasisBytes / bytes, 4 * kBand, kMostVectors);
  Basis basis(workers);
  std::uint64_t state = 1;
  std::size_t band = 0;
  Tall projected;
  Vector sizes;
  double left_out = 0;
  do {
    const std::size_t done = projected.size();
    const bool is_wide = done >= kWideFrom && done * bytes > kCachedBytes;
    for (; band < (is_wide ? kWideBand : kBand); ++band) {
      Tall start(1);
      start[0] = apply(scrambled(length, state));
      basis.extend(std::move(start));
    }
    const std::size_t end =
        std::min({basis.vectors.size(), most, done + (is_wide ? band : 1)});
    Tall images;
    for (std::size_t k = done; k < end; ++k) {
      images.push_back(apply(basis.vectors[k]));
      sizes.push_back(std::sqrt(dot(images.back(), images.back())));
    }
    for (Vector& column : basis.extend(std::move(images)))
      projected.push_back(std::move(column));
    if (sizes.size() < 2 * band) continue;
    left_out = *std::max_element(sizes.end() - band, sizes.end());
    if (left_out < kNegligible) break;
  } while (projected.size() < std::min(basis.vectors.size(), most));
  const bool is_complete = projected.size() == basis.vectors.size();
  Modes modes = ritz_modes(projected, std::move(basis.vectors), workers);
  modes.left_out = is_complete ? 0 : left_out;
  return modes;
}

}  // namespace dynmaxent
