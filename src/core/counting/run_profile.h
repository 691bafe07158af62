#ifndef DYNMAXENT_CORE_COUNTING_RUN_PROFILE_H_
#define DYNMAXENT_CORE_COUNTING_RUN_PROFILE_H_

#include <vector>

#include "core/counting/tie_counts.h"

namespace dynmaxent::data {

struct ProfileClasses {
  std::vector<int> lags;
  // The least length in each class, of runs and of the gaps between them.
  std::vector<int> on, off;
};

// How a network's ties are spread over time and over pairs.
struct RunProfile {
  double tie_steps = 0;
  std::vector<double> lagged;    // ties that are also on so many steps later
  std::vector<double> on, off;   // counts by class
  std::vector<double> partners;  // distinct ones, by unit
  double gini = 0;               // of the tied dyads' steps together
};

RunProfile profile_runs(const Network& network, const ProfileClasses& classes,
                        const Poll& poll);

}  // namespace dynmaxent::data

#endif  // DYNMAXENT_CORE_COUNTING_RUN_PROFILE_H_
