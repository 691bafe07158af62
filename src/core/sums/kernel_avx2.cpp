#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "core/sums/kernel.h"

#ifdef DYNMAXENT_WIDE_VECTORS
#include <immintrin.h>

#define DYNMAXENT_TARGET __attribute__((target("avx2,fma")))

namespace dynmaxent::avx2 {

constexpr const char* kName = "avx2";
using Pack = __m256d;
constexpr std::size_t kWidth = 4;
DYNMAXENT_TARGET inline Pack root(Pack x) { return _mm256_sqrt_pd(x); }
DYNMAXENT_TARGET inline Pack widen(const float* from) {
  return _mm256_cvtps_pd(_mm_loadu_ps(from));
}
DYNMAXENT_TARGET inline void narrow(float* to, Pack x) {
  _mm_storeu_ps(to, _mm256_cvtpd_ps(x));
}

#include "core/sums/kernel_body.h"

}  // namespace dynmaxent::avx2
#endif
