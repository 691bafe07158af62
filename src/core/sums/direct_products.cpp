// Products with the dyads' blocks. Each dyad is visited once, for both its
// points.

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "core/sums/row_reader.h"

namespace dynmaxent {
namespace {

// The rows are dealt out to pieces, each of which takes a pass over the points
// to add up.
constexpr double kMostPieces = 32;
constexpr double kPartnersPerPiece = 150;
constexpr double kNanosecondsBetweenPolls = 1e5;
// Blocks are rounded and kept from the second product on, if a pass is within
// these sizes. They take 6 bytes for each.
constexpr double kFewestRounded = 2e5;
constexpr double kMostRounded = 3e7;

}  // namespace

// One piece of a product.
class DirectSums::Product {
 public:
  using Fields = std::array<Sides, 2>;  // a and g, by side
  enum class Source { kComputed, kToBeRounded, kRounded };

  Product(const DirectSums& sums, Quantity quantity, const Fields& load,
          Source source, Array<float>& rounded)
      : sums_(sums),
        points_(sums.points_),
        quantity_(quantity),
        load_(load),
        source_(source),
        rounded_(rounded),
        is_stored_(sums.stored_quantity_ == quantity),
        reader_(sums) {
    for (Sides& field : gain) {
      for (std::size_t side = 0; side < 2; ++side)
        field[side].resize(sums.weight_[side].size());
    }
  }

  // Takes the row's dyads with earlier points or with the other side. So that
  // the kernels' lanes stay full, those among the row's own lanes are taken one
  // way, from each end.
  void add_row(std::size_t i) {
    if (source_ != Source::kRounded && !is_stored_) {
      reader_.move_to(i);
      reader_.read_features();
      by_kernel_ = reader_.suits_kernel(quantity_);
    }
    const std::size_t lanes =
        points_.two_sided ? points_.size() : i - i % kLanes;
    const Pair own{load_[0][0][i], load_[1][0][i]};
    std::size_t stored = sums_.row_starts_[i];
    Pair sum;
    for (const Range range : reader_.ranges(i)) {
      const std::size_t middle = std::clamp(lanes, range.begin, range.end);
      const std::size_t end = std::min(range.end, lanes + kLanes);
      if (range.begin < middle)
        sum = sum + take({range.begin, middle}, own, stored);
      if (middle < end)
        sum = sum + take({middle, end}, {}, stored + middle - range.begin);
      stored += range.size();
    }
    gain[0][0][i] += sum.a;
    gain[1][0][i] += sum.g;
  }

  Fields gain;

 private:
  // `stored` is the place of the range's first dyad among all.
  Pair take(Range range, Pair own, std::size_t stored) {
    const Kernel& kernel = sums_.machine_.kernel;
    const std::size_t side = points_.side_of(range.begin);
    const std::size_t at = range.begin - points_.side(side).begin;
    const Exchange exchange{own, &load_[0][side][at], &load_[1][side][at],
                            &gain[0][side][at], &gain[1][side][at]};
    if (source_ != Source::kComputed) {
      const std::size_t count = padded(range.size());
      used_ += 3 * count;
      if (rounded_.size() < used_) rounded_.resize(used_);
      float* blocks = &rounded_[used_ - 3 * count];
      if (source_ == Source::kToBeRounded) round(range, stored, blocks);
      return kernel.multiply_kept(blocks, count, exchange);
    }
    Pair sum;
    if (by_kernel_) {
      reader_.with_kernel_row(quantity_, range,
                              [&](const Row& row, std::size_t /*offset*/) {
                                sum = kernel.multiply(row, exchange);
                              });
      return sum;
    }
    for (std::size_t k = 0; k < range.size(); ++k) {
      const Block own_block = block(range.begin + k, stored + k);
      sum = sum + own_block * Pair{exchange.load_a[k], exchange.load_g[k]};
      const Pair gained = own_block * own;
      exchange.gain_a[k] += gained.a;
      exchange.gain_g[k] += gained.g;
    }
    return sum;
  }

  void round(Range range, std::size_t stored, float* out) {
    if (by_kernel_) {
      return reader_.with_kernel_row(
          quantity_, range, [&](const Row& row, std::size_t /*offset*/) {
            sums_.machine_.kernel.keep(row, out);
          });
    }
    const std::size_t count = padded(range.size());
    for (std::size_t k = 0; k < count; ++k) {
      const Block own =
          k < range.size() ? block(range.begin + k, stored + k) : Block{};
      out[k] = static_cast<float>(own.aa);
      out[count + k] = static_cast<float>(own.ag);
      out[2 * count + k] = static_cast<float>(own.gg);
    }
  }

  Block block(std::size_t j, std::size_t stored) {
    return is_stored_ ? symmetric(&sums_.stored_blocks_[3 * stored])
                      : reader_.block(quantity_, j);
  }

  const DirectSums& sums_;
  const Points& points_;
  Quantity quantity_;
  const Fields& load_;
  Source source_;
  Array<float>& rounded_;
  std::size_t used_ = 0;
  bool is_stored_;
  bool by_kernel_ = false;
  RowReader reader_;
};

Vector DirectSums::multiply(Quantity quantity, const Vector& load,
                            Leeway leeway) const {
  using Source = Product::Source;
  prepare_factors();
  const std::size_t n = points_.size();
  const auto pieces = static_cast<std::size_t>(
      std::clamp(mean_partners() / kPartnersPerPiece, 2.0, kMostPieces));
  Rounded& rounded = rounded_[static_cast<std::size_t>(quantity)];
  rounded.pieces.resize(pieces);
  Source source = Source::kComputed;
  if (leeway.single_blocks && pairs() > kFewestRounded &&
      pairs() < kMostRounded) {
    if (rounded.products == 0 && is_costly(quantity)) rounded.products = 1;
    if (rounded.products > 0)
      source = rounded.products == 1 ? Source::kToBeRounded : Source::kRounded;
    ++rounded.products;
  }
  if (source == Source::kComputed && is_costly(quantity))
    store_blocks(quantity);
  const double cost = source == Source::kRounded || stored_quantity_ == quantity
                          ? mean_partners()
                          : row_cost(quantity);
  const Product::Fields loads{by_side(load.data()), by_side(load.data() + n)};
  std::vector<Product::Fields> gains(pieces);
  machine_.workers.each(pieces, cost * n / 2 / pieces, [&](std::size_t piece) {
    if (source == Source::kToBeRounded) {
      rounded.pieces[piece].reserve(
          3 * (row_starts_.back() / 2 + 2 * kLanes * n) / pieces + 3 * widest_);
    }
    Product product(*this, quantity, loads, source, rounded.pieces[piece]);
    double work = 0;
    for (std::size_t i = piece; i < points_.side(0).end; i += pieces) {
      if (is_isolated(pair_at(theta_, i))) continue;
      product.add_row(i);
      work += cost;
      if (work < kNanosecondsBetweenPolls) continue;
      machine_.workers.check_in();
      work = 0;
    }
    gains[piece] = std::move(product.gain);
  });
  Vector out(load.size());
  machine_.workers.each(n, pieces, [&](std::size_t i) {
    const std::size_t side = points_.side_of(i);
    const std::size_t at = i - points_.side(side).begin;
    for (const Product::Fields& gain : gains)
      add_at(out, i, {gain[0][side][at], gain[1][side][at]});
  });
  return out;
}

}  // namespace dynmaxent
