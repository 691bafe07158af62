#include <cmath>
#include <cstring>

#include "kernel.h"

#define DYNMAXENT_TARGET

namespace dynmaxent::portable {

using Pack = double;
inline Pack root(Pack x) { return std::sqrt(x); }

#include "kernel_body.h"

const Kernel kKernel{"portable", moments, multiply, project, evaluate};

}  // namespace dynmaxent::portable
