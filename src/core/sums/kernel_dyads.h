// Stationary dyads, one in each lane. It is included by kernel_body.h.

// A Chain in each lane. `tilt` is p - off, and `reach` is p11 / eta.
struct Chains {
  Pack p, off, r, q, p00, p11, eta, tilt, reach;
};

// Chain's formulas, arranged for one square root and one division.
DYNMAXENT_INLINE Chains chains(const Row& row, std::size_t j) {
  const Pack x = row.x * load(row.partner_x + j);
  const Pack z = row.z * load(row.partner_z + j);
  Pack d = z - 1.0;
  if (row.partner_g != nullptr) {
    const Pack g = row.g + load(row.partner_g + j);
    d = g * g < 1e-6 ? g * (-1.0 + g * (0.5 + g * (-1.0 / 6 + g * (1.0 / 24))))
                     : d;
  }
  const Pack gap = root(d * d + 4.0 * x);
  const Pack big = 0.5 * (gap + (d > 0.0 ? d : -d));
  const Pack lambda = 0.5 * (z + 1.0 + gap);
  const Pack inverse = 1.0 / (gap * big * lambda);
  const Pack inverse_gap = inverse * lambda * big;
  const Pack p00 = inverse * gap * big;
  const Pack likely = big * inverse_gap;
  const Pack unlikely = x * (inverse * lambda);
  const Pack p = d > 0.0 ? likely : unlikely;
  const Pack p11 = z * p00;
  return {p,
          d > 0.0 ? unlikely : likely,
          x * inverse_gap * p00,
          p * p11,
          p00,
          p11,
          gap * p00,
          d * inverse_gap,
          z * inverse_gap};
}

struct Blocks {
  Pack rr, rq, qq;
};

DYNMAXENT_INLINE Blocks curvature(const Chains& c) {
  const Pack both_off = c.off * c.p00;
  return {0.5 * c.r * (c.tilt * c.tilt + c.q + both_off),
          -c.r * (c.reach * c.tilt + c.q),
          c.q * (2.0 * (c.r + c.off * c.reach) + both_off)};
}

// GeometricSums, for a length in each lane that is at most `longest`.
struct Geometric {
  Pack power, single, nested;
};

DYNMAXENT_INLINE Geometric geometric(Pack eta, Pack length, double longest) {
  Geometric sums{Pack{} + 1.0, Pack{}, Pack{}};
  Pack done{};
  std::int64_t top = 1;
  while (2 * top <= static_cast<std::int64_t>(longest)) top *= 2;
  for (; top > 0; top /= 2) {
    const auto bit = static_cast<double>(top);
    const Pack nested = sums.nested * (1.0 + sums.power) + done * sums.single;
    const Pack single = sums.single * (1.0 + sums.power);
    const auto odd = length >= bit;
    length = odd ? length - bit : length;
    done = odd ? 2.0 * done + 1.0 : 2.0 * done;
    sums.nested = odd ? nested + single : nested;
    sums.single = odd ? 1.0 + (1.0 - eta) * single : single;
    sums.power = 1.0 - eta * sums.single;
  }
  return sums;
}

// As full_ends_covariance().
DYNMAXENT_INLINE Blocks full_ends(const Chains& c, double steps) {
  const double pairs = steps - 1;
  const Geometric sums = geometric(c.eta, Pack{} + pairs, pairs);
  const Pack nested = sums.nested + sums.single;
  const Pack rho = 1.0 - c.eta;
  const Pack inflation =
      rho > 0.0
          ? 1.0 + 2 / steps * rho * nested
          : (c.p00 + c.p11 - 2 / steps * rho * (1.0 + rho * sums.single)) /
                c.eta;
  const Pack lagged = 2 / pairs * c.q * c.off;
  const Pack kh = lagged * nested;
  const Pack hh =
      steps / pairs *
      (c.q * (2.0 * c.r + c.off * c.p00) + lagged * c.p11 * sums.nested);
  return {c.p * c.off * inflation - kh - (kh - hh), kh - hh, hh};
}

// How long each lane's two nodes were present between two times.
DYNMAXENT_INLINE Pack overlap(const Stays& stays, std::size_t j, double begin,
                              double end) {
  if (stays.partner_begin == nullptr) return Pack{} + (end - begin);
  const Pack first = load(stays.partner_begin + j);
  const Pack last = load(stays.partner_end + j);
  const Pack length = (last < end ? last : Pack{} + end) -
                      (first > begin ? first : Pack{} + begin);
  return length > 0.0 ? length : Pack{};
}

// transition_covariance() at lags 0 and 1, so many times each.
DYNMAXENT_INLINE Blocks transitions(const Chains& c, double own, Pack lagged) {
  const Pack link = -c.r * c.tilt * lagged;
  const Pack both_off = c.off * c.p00;
  return {0.5 * (own * c.r * (c.q + both_off) - link * c.eta * c.tilt),
          link * c.p11 - own * c.r * c.q,
          c.q * (own * (2.0 * c.r + both_off) + 2.0 * lagged * c.off * c.p11)};
}

// As half_ends_covariance(), for each transition that counts.
DYNMAXENT_INLINE Blocks half_ends(const Chains& c, const Counting& counting,
                                  std::size_t j) {
  Pack count{}, pairs{}, carried{};
  double clock = 0;
  int next = 0;
  for (const Stretch stretch : *counting.stretches) {
    const double begin = std::max(clock, counting.stays.begin);
    clock += stretch.length;
    const double end = std::min(clock, counting.stays.end);
    if (begin >= end) continue;
    if (next > 0) {
      const double gap = stretch.first - next;
      carried *= geometric(c.eta, Pack{} + gap, gap).power;
    }
    const Pack length = overlap(counting.stays, j, begin, end);
    const Geometric sums = geometric(c.eta, length, end - begin);
    count += length;
    pairs += sums.nested + carried * sums.single;
    carried = carried * sums.power + sums.single;
    next = stretch.first + stretch.length;
  }
  return transitions(c, 1, count > 0.0 ? pairs / count : Pack{});
}

template <bool kCounted>
DYNMAXENT_INLINE Blocks blocks(const Chains& c, const Row& row, std::size_t j) {
  if (!kCounted) return curvature(c);
  const Counting& counting = *row.counting;
  if (counting.over == Counting::Over::kStretches)
    return half_ends(c, counting, j);
  if (counting.over == Counting::Over::kSteps)
    return full_ends(c, counting.length);
  if (counting.length == 0) return transitions(c, 1, Pack{});
  const double between = counting.length - 1;
  return transitions(c, 0, geometric(c.eta, Pack{} + between, between).power);
}

template <bool kCounted>
DYNMAXENT_TARGET void moments_of(Row row, Exchange<double> exchange,
                                 double* out) {
  Pack r{}, q{}, rr{}, rq{}, qq{};
  for (std::size_t j = 0; j < row.count; j += kWidth) {
    const Chains dyad = chains(row, j);
    const Blocks block = blocks<kCounted>(dyad, row, j);
    const Pack share = load(row.share + j);
    const Pack w = load(exchange.load + j) * share;
    r += w * dyad.r;
    q += w * dyad.q;
    rr += w * block.rr;
    rq += w * block.rq;
    qq += w * block.qq;
    if (exchange.gain == nullptr) continue;
    const Pack own = exchange.own * share;
    double* gain = exchange.gain + j;
    add_to(gain, own * dyad.r);
    add_to(gain + exchange.stride, own * dyad.q);
    add_to(gain + 2 * exchange.stride, own * block.rr);
    add_to(gain + 3 * exchange.stride, own * block.rq);
    add_to(gain + 4 * exchange.stride, own * block.qq);
  }
  out[0] += total(r);
  out[1] += total(q);
  out[2] += total(rr);
  out[3] += total(rq);
  out[4] += total(qq);
}

template <bool kCounted>
DYNMAXENT_TARGET void each_of(Row row, double* out) {
  for (std::size_t j = 0; j < row.count; j += kWidth) {
    const Chains dyad = chains(row, j);
    const Blocks block = blocks<kCounted>(dyad, row, j);
    store(out + j, dyad.r);
    store(out + row.count + j, dyad.q);
    store(out + 2 * row.count + j, block.rr);
    store(out + 3 * row.count + j, block.rq);
    store(out + 4 * row.count + j, block.qq);
  }
}

template <bool kCounted>
DYNMAXENT_INLINE Blocks shared_blocks(const Row& row, std::size_t j) {
  const Blocks block = blocks<kCounted>(chains(row, j), row, j);
  const Pack share = load(row.share + j);
  return {share * block.rr, share * block.rq, share * block.qq};
}

// One row's part of a product.
struct RowProduct {
  DYNMAXENT_INLINE void add(const Blocks& block, std::size_t j) {
    const Pack a = load(exchange.load + j);
    const Pack g = load(exchange.load + exchange.stride + j);
    const Pair own = exchange.own;
    sum_a += block.rr * a + block.rq * g;
    sum_g += block.rq * a + block.qq * g;
    add_to(exchange.gain + j, block.rr * own.a + block.rq * own.g);
    add_to(exchange.gain + exchange.stride + j,
           block.rq * own.a + block.qq * own.g);
  }

  Exchange<Pair> exchange;
  Pack sum_a, sum_g;
};

template <bool kCounted>
DYNMAXENT_TARGET Pair multiply_of(Row row, const Exchange<Pair>& exchange) {
  RowProduct product{exchange, Pack{}, Pack{}};
  for (std::size_t j = 0; j < row.count; j += kWidth)
    product.add(shared_blocks<kCounted>(row, j), j);
  return {total(product.sum_a), total(product.sum_g)};
}

template <bool kCounted>
DYNMAXENT_TARGET void keep_of(Row row, bool last, float* out) {
  for (std::size_t j = 0; j < row.count; j += kWidth) {
    const Blocks block = shared_blocks<kCounted>(row, j);
    narrow(out + j, block.rr);
    if (!last) continue;
    narrow(out + row.count + j, block.rq);
    narrow(out + 2 * row.count + j, block.qq);
  }
}

DYNMAXENT_TARGET inline Pair multiply_kept(const float* blocks,
                                           std::size_t count, bool last,
                                           const Exchange<Pair>& exchange) {
  RowProduct product{exchange, Pack{}, Pack{}};
  for (std::size_t j = 0; j < count; j += kWidth) {
    const Pack rr = widen(blocks + j);
    if (last) {
      product.add(
          {rr, widen(blocks + count + j), widen(blocks + 2 * count + j)}, j);
    } else {
      product.sum_a += rr * load(product.exchange.load + j);
      add_to(product.exchange.gain + j, rr * product.exchange.own.a);
    }
  }
  return {total(product.sum_a), total(product.sum_g)};
}

inline void keep(const Row& row, bool last, float* out) {
  (row.counting != nullptr ? keep_of<true> : keep_of<false>)(row, last, out);
}

inline void moments(const Row& row, const Exchange<double>& exchange,
                    double* out) {
  (row.counting != nullptr ? moments_of<true>
                           : moments_of<false>)(row, exchange, out);
}

inline void each(const Row& row, double* out) {
  (row.counting != nullptr ? each_of<true> : each_of<false>)(row, out);
}

inline Pair multiply(const Row& row, const Exchange<Pair>& exchange) {
  return (row.counting != nullptr ? multiply_of<true>
                                  : multiply_of<false>)(row, exchange);
}

DYNMAXENT_TARGET inline void carry(const Row& row, const Carry& task) {
  const std::size_t count = row.count;
  const Carry own = task;
  for (std::size_t j = 0; j < count; j += kWidth) {
    const Chains c = chains(row, j);
    const Blocks link = transitions(c, 0, Pack{} + 1.0);
    const Pack rho = 1.0 - c.eta;
    Pack carried{};
    for (const Presence::Segment segment : own.segments) {
      if (segment.gap > 0)
        carried *= geometric(c.eta, Pack{} + segment.gap, segment.gap).power;
      Pack pairs = carried;
      if (segment.epoch_length == 1) {
        carried = carried * rho + 1.0;
      } else {
        const Geometric sums =
            geometric(c.eta, Pack{} + segment.length, segment.length);
        pairs =
            1 / segment.epoch_length * (sums.nested + carried * sums.single);
        carried = carried * sums.power + sums.single;
      }
      const Pack a = pairs * own.load[segment.epoch];
      double* out = own.out + segment.epoch * (4 - own.loads) * count + j;
      if (own.loads == 1) {
        add_to(out, link.rr * a);
        add_to(out + count, link.rq * a);
        add_to(out + 2 * count, link.qq * a);
      } else {
        const Pack g = pairs * own.load[own.epochs + segment.epoch];
        add_to(out, link.rr * a + link.rq * g);
        add_to(out + count, link.rq * a + link.qq * g);
      }
    }
  }
}

DYNMAXENT_TARGET inline void overlaps(const Stays& stays, std::size_t count,
                                      double scale, double* out) {
  const Stays own = stays;
  for (std::size_t j = 0; j < count; j += kWidth)
    store(out + j, scale * overlap(own, j, own.begin, own.end));
}
