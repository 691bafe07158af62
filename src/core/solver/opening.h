#ifndef DYNMAXENT_CORE_OPENING_H_
#define DYNMAXENT_CORE_OPENING_H_

#include "core/solver/newton.h"

namespace dynmaxent {

// Evaluates `start` or, where precise sums are laborious, comes near the
// solution first by cheaper means: on classes of similar points, as in a
// multilevel method, and then with rough sums.
Iterate opening(Engine& engine, Newton& newton, const Design& design,
                const Vector& target, const Vector& start);

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_OPENING_H_
