#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "core/sums/kernel.h"

#ifdef DYNMAXENT_BASE_VECTORS
#ifdef __aarch64__
#include <arm_neon.h>
#else
#include <emmintrin.h>
#endif

#define DYNMAXENT_TARGET

namespace dynmaxent::base {

constexpr std::size_t kWidth = 2;
#ifdef __aarch64__
constexpr const char* kName = "neon";
using Pack = float64x2_t;
inline Pack root(Pack x) { return vsqrtq_f64(x); }
inline Pack widen(const float* from) { return vcvt_f64_f32(vld1_f32(from)); }
inline void narrow(float* to, Pack x) { vst1_f32(to, vcvt_f32_f64(x)); }
#else
constexpr const char* kName = "sse2";
using Pack = __m128d;
inline Pack root(Pack x) { return _mm_sqrt_pd(x); }
inline Pack widen(const float* from) {
  return _mm_cvtps_pd(
      _mm_loadl_pi(_mm_setzero_ps(), reinterpret_cast<const __m64*>(from)));
}
inline void narrow(float* to, Pack x) {
  _mm_storel_pi(reinterpret_cast<__m64*>(to), _mm_cvtpd_ps(x));
}
#endif

#include "core/sums/kernel_body.h"

}  // namespace dynmaxent::base
#endif
