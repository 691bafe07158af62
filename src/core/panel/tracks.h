#ifndef DYNMAXENT_CORE_TRACKS_H_
#define DYNMAXENT_CORE_TRACKS_H_

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "core/panel/history.h"
#include "core/sums/kernel.h"
#include "core/sums/points.h"

namespace dynmaxent {

// Which nodes a panel's dyads join, and their points. Each point is one unit.
struct Roster {
  Roster(const Points& points, const Panel& panel);

  PointPair dyad(int from, int to) const {
    return {point_of[0][from], point_of[1][to]};
  }
  // Whether a node was there at both steps of a transition.
  bool is_present(int node, int step) const {
    return present_[exposure.uneven() ? node * steps_ + step : step] != 0;
  }
  // The dyads observed at each step.
  Vector observed_dyads(const Panel& panel) const;
  // The pairs of nodes that are summed over, and what there are of those.
  bool has_pair(int from, int to) const {
    return !is_one_mode || (is_symmetric ? from < to : from != to);
  }
  double pairs() const;

  // For senders, and for receivers: the nodes, and the point of each node.
  std::array<std::vector<int>, 2> nodes;
  std::array<std::vector<unsigned>, 2> point_of;
  bool is_one_mode;
  std::size_t roles;  // two if a node both sends and receives
  // Whether the two directions of a pair are one thing, or are summed as one.
  bool is_symmetric;
  Exposure exposure;  // without the gaps of single dyads

 private:
  std::size_t steps_;
  std::vector<unsigned char> present_;
};

// A part of a product, laid out so that a dyad's values at consecutive steps
// stand side by side.
struct Track {
  enum class Kind {
    kSteady,  // the same at all steps
    kSparse,  // and listed for some dyads
    kShared,  // the same for all dyads
    kEnds,
    kDated,     // listed for some dyads and steps
    kDistance,  // between values that change, which are kept as the ends'
    kLookedUp,  // any other pair term of attributes that change
    kInertia,
    kRecency,
    kMetBefore,
  };
  struct Dated {
    int to, step;
    double value;
  };

  const Product::Part* part;
  Kind kind = Kind::kSteady;
  // Whether it is zero but for dyads that are few enough to list.
  bool is_listed = false;
  // By step: the values of kShared and their columns, or one over the mean of
  // the faded ties.
  Vector values;
  std::vector<int> columns;
  // For each end: whether any value is not zero; and the values by node and
  // then step. The second is empty if it repeats the first.
  std::array<bool, 2> has_end{};
  std::array<Vector, 2> ends;
  // By first node, in order of the second and then of the step.
  std::vector<std::vector<Dated>> dated;
  std::optional<Fading> fading;
};

// A panel, indexed for passes over its dyads.
class Tracks {
 public:
  using Filter = std::function<bool(int from, int to)>;

  Tracks(const Points& points, const Panel& panel, Resources resources);

  int transitions() const { return panel.exposure.steps - 1; }
  std::size_t events() const { return panel.is_joint ? 3 : 1; }
  // The tracks of a product's parts begin at this one.
  std::size_t first_track(std::size_t product) const {
    return first_track_[product];
  }
  const std::vector<Track>& all() const { return tracks_; }
  bool is_listed(std::size_t product) const;
  bool remembers() const;
  bool fetches() const;

  // Calls `work` for spans of transitions that cover all, each with its fetched
  // covariates in place. With a filter there is one span, and only the dyads
  // that pass have their values.
  void each_span(const std::function<void(StepSpan)>& work,
                 const Filter& filter = {});

  const Points& points;
  const Panel& panel;
  const TableKernel& kernel;
  const Workers& workers;
  Roster roster;
  History history;
  Vector reciprocals;  // of 1, 2 and so on

 private:
  Track lay_out(const Product::Part& part) const;
  void lay_out_ends(Track& track) const;
  void date(Track& track, StepSpan span, const Filter& filter) const;

  std::vector<Track> tracks_;
  std::vector<std::size_t> first_track_;
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_TRACKS_H_
