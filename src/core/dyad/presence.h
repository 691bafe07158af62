#ifndef DYNMAXENT_CORE_PRESENCE_H_
#define DYNMAXENT_CORE_PRESENCE_H_

#include <array>
#include <cstddef>
#include <vector>

#include "core/dyad/exposure.h"

namespace dynmaxent {

// When some nodes were present, on a clock that ticks only when one of them
// comes or goes. Apart from its own gaps, a dyad was observed for as long as
// the stays of its two nodes overlap.
class Presence {
 public:
  // From one tick up to another.
  struct Stay {
    int begin;
    int end;
  };
  struct Stays {
    const Stay* begin() const { return first; }
    const Stay* end() const { return last; }
    const Stay* first;
    const Stay* last;
  };

  Presence(const Exposure& exposure, const std::vector<int>& nodes);
  // A transition then counts only if the one `lag` later was observed too.
  Presence(const Presence& plain, int lag);

  // Epoch k lasts from tick k to the next.
  std::size_t epochs() const { return ticks_.size() - 1; }
  // Its transitions, over those of a dyad with no gaps of its own.
  double share(std::size_t k) const {
    return (ticks_[k + 1] - ticks_[k]) / exposure_.transitions;
  }
  // Of the i-th of the nodes.
  Stays stays(std::size_t i) const {
    return {stays_.data() + starts_[i], stays_.data() + starts_[i + 1]};
  }

  // Where each node's stay begins and ends, in transitions that count. Empty if
  // some node stays twice.
  std::array<Vector, 2> single_stays() const;

  // Observed transitions in a row, within one epoch.
  struct Segment {
    double length;
    double gap;  // the steps between it and the segment before
    std::size_t epoch;
    double epoch_length;
  };
  // Where nodes only come, or only go, whoever is there in one segment is there
  // in all that are listed before it. Otherwise the list is empty.
  std::vector<Segment> nested_segments() const;

  // out[k] = the share that the i-th node has with the one at `first` + k.
  void overlaps(std::size_t i, std::size_t first, std::size_t count,
                std::vector<int>& scratch, double* out) const;

 private:
  void lay_out(const Presence& plain, int lag);

  const Exposure& exposure_;
  // The nodes' gaps, each node's closed by the one that follows the last step.
  std::vector<StepSpan> gaps_;
  std::vector<int> ticks_;  // in transitions that count
  std::vector<std::size_t> starts_;
  std::vector<Stay> stays_;
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_PRESENCE_H_
