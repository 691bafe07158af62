// The columns of a table, a row in each lane. It is included by kernel_body.h.

// Only an infinite coefficient gives a lower cost than this.
constexpr double kLeastFiniteCost = -1e7;
// Beyond this a weight is taken as 0, before it slows the processor down.
constexpr double kLargestCost = 650;
constexpr double kLogTwoHigh = 0x1.62e42fee00000p-1;
constexpr double kLogTwoLow = 0x1.a39ef35793c76p-33;
// Added to a small number, this leaves the nearest integer in the lowest bits.
constexpr double kRounder = 0x1.8p52;

template <typename To, typename From>
DYNMAXENT_INLINE To same_bits(From from) {
  To to;
  std::memcpy(&to, &from, sizeof to);
  return to;
}

using TwoLanes = double __attribute__((vector_size(2 * sizeof(double))));
using FourLanes = double __attribute__((vector_size(4 * sizeof(double))));

// As total(), by halves, which waits on fewer additions.
DYNMAXENT_INLINE double folded(double lane) { return lane; }
template <typename Lanes>
DYNMAXENT_INLINE double folded(Lanes lanes) {
  if constexpr (sizeof lanes == sizeof(TwoLanes)) {
    return lanes[0] + lanes[1];
  } else if constexpr (sizeof lanes == sizeof(FourLanes)) {
    return folded(TwoLanes{lanes[0], lanes[1]} + TwoLanes{lanes[2], lanes[3]});
  } else {
    return folded(FourLanes{lanes[0], lanes[1], lanes[2], lanes[3]} +
                  FourLanes{lanes[4], lanes[5], lanes[6], lanes[7]});
  }
}

// The library has no versions of these two for vectors. Both are right to a few
// units in the last place.
DYNMAXENT_INLINE double exp_of(double x) { return std::exp(x); }
template <typename Lanes>
DYNMAXENT_INLINE Lanes exp_of(Lanes x) {
  using Bits = decltype(x < Lanes{});
  const Lanes shifted = x * 1.4426950408889634 + kRounder;
  const Lanes doublings = shifted - kRounder;
  const Lanes r = x - doublings * kLogTwoHigh - doublings * kLogTwoLow;
  const Lanes r2 = r * r;
  const Lanes r4 = r2 * r2;
  const Lanes low = 1.0 / 2 + r * (1.0 / 6) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const Lanes middle =
      1.0 / 720 + r * (1.0 / 5040) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const Lanes high = 1.0 / 3628800 + r * (1.0 / 39916800) +
                     r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));
  const Lanes series = 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)));
  const Bits exponent = (same_bits<Bits>(shifted) + 1023) & 2047;
  return series * same_bits<Lanes>(exponent << 52);
}

DYNMAXENT_INLINE double log1p_of(double x) { return std::log1p(x); }
template <typename Lanes>
DYNMAXENT_INLINE Lanes log1p_of(Lanes x) {
  using Bits = decltype(x < Lanes{});
  constexpr std::int64_t kRootHalf = 0x3fe6a09e667f3bcd;
  const Bits above = same_bits<Bits>(1.0 + x) - kRootHalf;
  const Lanes doublings =
      same_bits<Lanes>((above >> 52) + same_bits<std::int64_t>(kRounder)) -
      kRounder;
  const auto rest = same_bits<Lanes>((above & 0xfffffffffffff) + kRootHalf);
  const Lanes f = doublings > 0.0 ? rest - 1.0 : x;
  const Lanes s = f / (2.0 + f);
  const Lanes z = s > 1e-30 || s < 0.0 ? s * s : Lanes{};
  const Lanes z2 = z * z;
  const Lanes z4 = z2 * z2;
  const Lanes low = 2.0 / 3 + z * (2.0 / 5) + z2 * (2.0 / 7 + z * (2.0 / 9));
  const Lanes high = 2.0 / 11 + z * (2.0 / 13) +
                     z2 * (2.0 / 15 + z * (2.0 / 17)) + z4 * (2.0 / 19);
  return doublings * (kLogTwoHigh + kLogTwoLow) +
         s * (2.0 + z * (low + z4 * high));
}

DYNMAXENT_INLINE Pack weight_of(Pack cost) {
  const auto possible = cost < kLargestCost;
  cost = cost > kLeastCost ? cost : Pack{} + kLeastCost;
  const Pack weight = exp_of(possible ? -cost : Pack{});
  return possible ? weight : Pack{};
}

DYNMAXENT_INLINE Pack at_least(Pack x, double least) {
  return x > least ? x : Pack{} + least;
}

// By how much a cost lies below the least that has a weight of its own.
DYNMAXENT_INLINE Pack excess_of(Pack cost) {
  return at_least(kLeastCost - cost, 0);
}

DYNMAXENT_TARGET inline void fill_rows(const Fill* fills, std::size_t size,
                                       std::size_t count) {
  for (std::size_t k = 0; k < size; ++k) {
    const Fill fill = fills[k];
    for (std::size_t i = 0; i < count; i += kWidth) {
      store(fill.out + i,
            (fill.a * load(fill.x + i) + fill.b * load(fill.y + i)) *
                load(fill.z + i));
    }
  }
}

DYNMAXENT_TARGET inline void multiply_rows(const double* x, const double* y,
                                           std::size_t count, bool add,
                                           double* out) {
  for (std::size_t i = 0; add && i < count; i += kWidth)
    add_to(out + i, load(x + i) * load(y + i));
  for (std::size_t i = 0; !add && i < count; i += kWidth)
    store(out + i, load(x + i) * load(y + i));
}

DYNMAXENT_TARGET inline void weight_rows(double* x, std::size_t count) {
  for (std::size_t i = 0; i < count; i += kWidth)
    store(x + i, weight_of(load(x + i)));
}

DYNMAXENT_TARGET inline void log_rows(double* x, std::size_t count) {
  for (std::size_t i = 0; i < count; i += kWidth)
    store(x + i, log1p_of(load(x + i)));
}

DYNMAXENT_TARGET inline void weigh_ties(const Weighing& weighing,
                                        std::size_t count) {
  const auto out = weighing.chance;
  for (std::size_t i = 0; i < count; i += kWidth) {
    const Pack odds = weight_of(load(weighing.cost[0] + i));
    const Pack none = 1.0 / (1.0 + odds);
    store(out[kMean] + i, odds * none);
    store(out[kAbsent] + i, none);
    store(out[kCovariance] + i, odds * none * none);
    if (!weighing.logs) continue;
    const Pack log_partition = log1p_of(odds);
    const Pack cost = at_least(load(weighing.cost[0] + i), kLeastFiniteCost);
    store(out[kLogPartition] + i, log_partition + excess_of(cost));
    store(out[kSurprise] + i, log_partition);
  }
}

DYNMAXENT_TARGET inline void weigh_rows(const Weighing& weighing,
                                        std::size_t count) {
  if (weighing.events == 1) return weigh_ties(weighing, count);
  const auto out = weighing.chance;
  for (std::size_t i = 0; i < count; i += kWidth) {
    const Pack first = at_least(load(weighing.cost[0] + i), kLeastFiniteCost);
    const Pack second = at_least(load(weighing.cost[1] + i), kLeastFiniteCost);
    const Pack joint =
        first + second + at_least(load(weighing.cost[2] + i), kLeastFiniteCost);
    // Near a limit all four weights are scaled down, which keeps their ratios.
    const Pack single = first < second ? first : second;
    const Pack shift = excess_of(joint < single ? joint : single);
    Pack empty = Pack{} + 1.0;
    if (folded(shift) > 0) empty = weight_of(-at_least(-shift, kLeastCost));
    const Pack forth = weight_of(first + shift);
    const Pack back = weight_of(second + shift);
    const Pack both = weight_of(joint + shift);
    const Pack some = forth + back + both;
    const Pack none = 1.0 / (empty + some);
    const Pack mean[3] = {(forth + both) * none, (back + both) * none,
                          both * none};
    const Pack absent[3] = {(empty + back) * none, (empty + forth) * none,
                            (empty + forth + back) * none};
#pragma GCC unroll 3
    for (std::size_t e = 0; e < 3; ++e) {
      store(out[kMean + e] + i, mean[e]);
      store(out[kAbsent + e] + i, absent[e]);
      store(out[covariance_of(e, e)] + i, mean[e] * absent[e]);
      if (e < 2) store(out[covariance_of(e, 2)] + i, mean[2] * absent[e]);
    }
    store(out[covariance_of(0, 1)] + i,
          (empty * both - forth * back) * none * none);
    if (!weighing.logs) continue;
    store(out[kLogPartition] + i, log1p_of(some) + shift);
    store(out[kSurprise] + i, log1p_of((forth + both) / (empty + back)));
  }
}

// `kOut` outputs at once, over `kPacks` vectors of rows from `i` on.
template <std::size_t kOut, std::size_t kPacks>
DYNMAXENT_INLINE void combine_tile(Arrays<const double> in,
                                   const double* factors, std::size_t i,
                                   double* const* out) {
  Pack sum[kOut * kPacks] = {};
  for (std::size_t l = 0; l < in.size; ++l) {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kOut * kPacks; ++k) {
      sum[k] += factors[l + in.size * (k / kPacks)] *
                load(in.at[l] + i + k % kPacks * kWidth);
    }
  }
#pragma GCC unroll 8
  for (std::size_t k = 0; k < kOut * kPacks; ++k)
    add_to(out[k / kPacks] + i + k % kPacks * kWidth, sum[k]);
}

template <std::size_t kOut, std::size_t kPacks>
DYNMAXENT_INLINE void combine_some(Arrays<const double> in,
                                   const double* factors, std::size_t count,
                                   double* const* out) {
  std::size_t i = 0;
  for (; i + (kPacks - 1) * kWidth < count; i += kPacks * kWidth)
    combine_tile<kOut, kPacks>(in, factors, i, out);
  for (; i < count; i += kWidth) combine_tile<kOut, 1>(in, factors, i, out);
}

DYNMAXENT_TARGET inline void combine_rows(Arrays<const double> in,
                                          const double* factors,
                                          std::size_t count,
                                          Arrays<double> out) {
  std::size_t k = 0;
  for (; k + 4 <= out.size; k += 4)
    combine_some<4, 2>(in, factors + in.size * k, count, out.at + k);
  for (; k + 2 <= out.size; k += 2)
    combine_some<2, 4>(in, factors + in.size * k, count, out.at + k);
  if (k < out.size)
    combine_some<1, 4>(in, factors + in.size * k, count, out.at + k);
}

// Four columns of `left`, from `first` on, with `kRight` others. The last
// stands in for any that are lacking.
template <std::size_t kRight>
DYNMAXENT_INLINE void dot_tile(Arrays<const double> left, std::size_t first,
                               const double* const* right, std::size_t count,
                               double* out) {
  const double* own[4];
  for (std::size_t l = 0; l < 4; ++l)
    own[l] = left.at[std::min(first + l, left.size - 1)];
  Pack sum[4 * kRight] = {};
  for (std::size_t i = 0; i < count; i += kWidth) {
#pragma GCC unroll 12
    for (std::size_t k = 0; k < 4 * kRight; ++k)
      sum[k] += load(own[k / kRight] + i) * load(right[k % kRight] + i);
  }
#pragma GCC unroll 12
  for (std::size_t k = 0; k < 4 * kRight; ++k) {
    const std::size_t l = first + k / kRight;
    if (l < left.size) out[l + left.size * (k % kRight)] = folded(sum[k]);
  }
}

DYNMAXENT_TARGET inline void dot_rows(Arrays<const double> left,
                                      Arrays<const double> right,
                                      std::size_t count, double* out) {
  for (std::size_t l = 0; l < left.size; l += 4) {
    std::size_t r = 0;
    for (; r + 3 <= right.size; r += 3)
      dot_tile<3>(left, l, right.at + r, count, out + left.size * r);
    if (r + 2 == right.size)
      dot_tile<2>(left, l, right.at + r, count, out + left.size * r);
    if (r + 1 == right.size)
      dot_tile<1>(left, l, right.at + r, count, out + left.size * r);
  }
}

DYNMAXENT_TARGET inline void sum_rows(Arrays<const double> in,
                                      std::size_t first, std::size_t count,
                                      double factor, double* out) {
  if (count == 1) {
    for (std::size_t k = 0; k < in.size; ++k) out[k] = factor * in.at[k][first];
    return;
  }
  constexpr double kOrder[kLanes] = {0, 1, 2, 3, 4, 5, 6, 7};
  const std::size_t last = first + (count - 1) / kWidth * kWidth;
  const auto counts = load(kOrder) < static_cast<double>(first + count - last);
  for (std::size_t k = 0; k < in.size; k += 4) {
    const double* own[4];
    Pack sum[4];
#pragma GCC unroll 4
    for (std::size_t l = 0; l < 4; ++l) {
      own[l] = in.at[std::min(k + l, in.size - 1)];
      sum[l] = counts ? load(own[l] + last) : Pack{};
    }
    for (std::size_t i = first; i < last; i += kWidth) {
#pragma GCC unroll 4
      for (std::size_t l = 0; l < 4; ++l) sum[l] += load(own[l] + i);
    }
#pragma GCC unroll 4
    for (std::size_t l = 0; l < 4; ++l) {
      if (k + l < in.size) out[k + l] = factor * folded(sum[l]);
    }
  }
}

constexpr TableKernel kTables{fill_rows,  multiply_rows, weight_rows, log_rows,
                              weigh_rows, combine_rows,  dot_rows,    sum_rows};
