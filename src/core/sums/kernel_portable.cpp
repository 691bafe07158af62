#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "core/sums/kernel.h"

#define DYNMAXENT_TARGET

namespace dynmaxent::portable {

constexpr const char* kName = "portable";
using Pack = double;
constexpr std::size_t kWidth = 1;
inline Pack root(Pack x) { return std::sqrt(x); }
inline Pack widen(const float* from) { return *from; }
inline void narrow(float* to, Pack x) { *to = static_cast<float>(x); }

#include "core/sums/kernel_body.h"

}  // namespace dynmaxent::portable
