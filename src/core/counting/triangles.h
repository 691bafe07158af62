#ifndef DYNMAXENT_CORE_TRIANGLES_H_
#define DYNMAXENT_CORE_TRIANGLES_H_

#include "core/counting/tie_runs.h"
#include "core/support/workers.h"

namespace dynmaxent {

// Each is summed over the steps.
struct Closure {
  double triangles = 0;
  double two_paths = 0;
  // The triangles expected if each step's ties were rewired at random, keeping
  // its degrees (the configuration model).
  double rewired_triangles = 0;
};

// The runs are those of an undirected network.
Closure triangle_steps(const data::RunColumns& runs, int nodes,
                       const Workers& workers);

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_TRIANGLES_H_
