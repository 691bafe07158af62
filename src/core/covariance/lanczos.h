#ifndef DYNMAXENT_CORE_LANCZOS_H_
#define DYNMAXENT_CORE_LANCZOS_H_

#include <cstddef>
#include <functional>

#include "core/support/tall.h"

namespace dynmaxent {

struct Modes {
  Vector values;
  Tall vectors;
  double left_out = 0;  // roughly, the largest other eigenvalue
};

// The eigenvalues that are not negligible, and their vectors, of a symmetric
// operator whose spectrum lies above -1. By band Lanczos, until a whole band of
// new vectors is all but annihilated.
Modes large_modes(std::size_t length,
                  const std::function<Vector(const Vector&)>& apply,
                  const Workers& workers);

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_LANCZOS_H_
