// Chebyshev series at the points of a patch. It is included by
// kernel_body.h.

// Four packs, whose multiplications and additions overlap.
struct Quad {
  Pack p0, p1, p2, p3;
};

DYNMAXENT_TARGET inline Quad load_quad(const double* from) {
  return {load(from), load(from + kWidth), load(from + 2 * kWidth),
          load(from + 3 * kWidth)};
}

// x y + z
DYNMAXENT_TARGET inline Quad fused(const Quad& x, const Quad& y,
                                   const Quad& z) {
  return {x.p0 * y.p0 + z.p0, x.p1 * y.p1 + z.p1, x.p2 * y.p2 + z.p2,
          x.p3 * y.p3 + z.p3};
}

DYNMAXENT_TARGET inline Quad fused(double x, const Quad& y, const Quad& z) {
  return {x * y.p0 + z.p0, x * y.p1 + z.p1, x * y.p2 + z.p2, x * y.p3 + z.p3};
}

// out[k] = scale T_k(x), for k below `order`.
DYNMAXENT_TARGET inline void chebyshev(const Quad& x, const Quad& scale,
                                       int order, Quad* out) {
  const Quad twice{2.0 * x.p0, 2.0 * x.p1, 2.0 * x.p2, 2.0 * x.p3};
  Quad before = scale;
  Quad now{scale.p0 * x.p0, scale.p1 * x.p1, scale.p2 * x.p2, scale.p3 * x.p3};
  for (int k = 0; k < order; ++k) {
    out[k] = before;
    const Quad next =
        fused(twice, now, {-before.p0, -before.p1, -before.p2, -before.p3});
    before = now;
    now = next;
  }
}

DYNMAXENT_TARGET inline Quad ones() {
  const Pack one = Pack{} + 1.0;
  return {one, one, one, one};
}

DYNMAXENT_TARGET inline void project(const Patch& patch, const double* weight,
                                     double* series) {
  const int size = patch.order_a * patch.order_g;
  Pack sums[kMaxOrder * kMaxOrder];
  for (int k = 0; k < size; ++k) sums[k] = Pack{};
  Quad along_a[kMaxOrder];
  Quad along_g[kMaxOrder];
  for (std::size_t j = 0; j < patch.count; j += 4 * kWidth) {
    chebyshev(load_quad(patch.a + j), load_quad(weight + j), patch.order_a,
              along_a);
    chebyshev(load_quad(patch.g + j), ones(), patch.order_g, along_g);
    Pack* sum = sums;
    for (int k = 0; k < patch.order_a; ++k) {
      const Quad& x = along_a[k];
      const Pack x0 = x.p0, x1 = x.p1, x2 = x.p2, x3 = x.p3;
      for (int l = 0; l < patch.order_g; ++l, ++sum) {
        const Quad& y = along_g[l];
        *sum = *sum + x0 * y.p0 + x1 * y.p1 + x2 * y.p2 + x3 * y.p3;
      }
    }
  }
  for (int k = 0; k < size; ++k) series[k] += total(sums[k]);
}

DYNMAXENT_TARGET inline void evaluate(const Patch& patch, const double* series,
                                      double* out) {
  Quad along_a[kMaxOrder];
  Quad along_g[kMaxOrder];
  for (std::size_t j = 0; j < patch.count; j += 4 * kWidth) {
    chebyshev(load_quad(patch.a + j), ones(), (patch.order_a + 1) / 2 * 2,
              along_a);
    chebyshev(load_quad(patch.g + j), ones(), patch.order_g, along_g);
    Quad value{};
    for (int k = 0; k < patch.order_a; k += 2) {
      // Two rows at once. The series is zero past its last row.
      const double* row =
          series + static_cast<std::ptrdiff_t>(k) * patch.order_g;
      Quad first{};
      Quad second{};
      for (int l = 0; l < patch.order_g; ++l) {
        first = fused(row[l], along_g[l], first);
        second = fused(row[patch.order_g + l], along_g[l], second);
      }
      value = fused(along_a[k], first, fused(along_a[k + 1], second, value));
    }
    std::memcpy(out + j, &value, sizeof value);
  }
}
