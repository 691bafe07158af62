#ifndef DYNMAXENT_CORE_EXPOSURE_H_
#define DYNMAXENT_CORE_EXPOSURE_H_

#include <cstddef>
#include <vector>

#include "core/dyad/law.h"

namespace dynmaxent {

// The steps first, ..., last, counted from 1.
struct StepSpan {
  int first;
  int last;
};

struct DyadGap {
  int to;
  StepSpan gap;
};

// Which transitions of which dyads were observed.
struct Exposure {
  // True if some dyads were observed less than others.
  bool uneven() const { return !node_gaps.empty(); }

  // The observed steps of the dyad from -> to, as stretches of at least
  // `fewest` transitions. Those of none are lone steps.
  void stretches(int from, int to, std::vector<Stretch>& out,
                 int fewest = 1) const;

  // Those of a dyad with no gaps of its own.
  std::vector<Stretch> common_stretches() const;

  // A dyad's transitions, over those of such a dyad.
  double share(int from, int to, std::vector<Stretch>& scratch) const;

  // In order of time. An absence that only step gaps interrupt stays one gap.
  void add_node_gap(int node, StepSpan gap);

  Exposure without_dyad_gaps() const;

  int steps = 0;
  double transitions = 0;  // of a dyad with no gaps of its own
  bool ordered = false;    // whether from -> to differs from to -> from
  std::vector<StepSpan> step_gaps;
  // By node: the first unless all is even, the second if any dyad has gaps. A
  // dyad is listed under its first node, in order of the second.
  std::vector<std::vector<StepSpan>> node_gaps;
  std::vector<std::vector<DyadGap>> dyad_gaps;
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_EXPOSURE_H_
