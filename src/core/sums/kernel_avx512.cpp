#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "core/sums/kernel.h"

#ifdef DYNMAXENT_WIDE_VECTORS
#include <immintrin.h>

#define DYNMAXENT_TARGET __attribute__((target("avx512f")))

namespace dynmaxent::avx512 {

constexpr const char* kName = "avx512";
using Pack = __m512d;
constexpr std::size_t kWidth = 8;
DYNMAXENT_TARGET inline Pack root(Pack x) {
  return _mm512_maskz_sqrt_pd(0xFF, x);
}
DYNMAXENT_TARGET inline Pack widen(const float* from) {
  return _mm512_maskz_cvtps_pd(0xFF, _mm256_loadu_ps(from));
}
DYNMAXENT_TARGET inline void narrow(float* to, Pack x) {
  _mm256_storeu_ps(to, _mm512_maskz_cvtpd_ps(0xFF, x));
}

#include "core/sums/kernel_body.h"

}  // namespace dynmaxent::avx512
#endif
