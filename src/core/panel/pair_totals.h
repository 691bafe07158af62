#ifndef DYNMAXENT_CORE_PAIR_TOTALS_H_
#define DYNMAXENT_CORE_PAIR_TOTALS_H_

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "core/panel/row_walker.h"

namespace dynmaxent {

// Some vectors over the slots, which give each event a value: its design.
class Directions {
 public:
  Directions(const Tracks& tracks, const Vector& by_column);

  std::size_t count() const { return count_; }
  const double* row(std::size_t slot, std::size_t state) const {
    return values_.data() + (2 * slot + state) * count_;
  }

 private:
  std::size_t count_;
  Vector values_;
};

// One pair's sums over its transitions, each divided by the panel's number of
// those. A `way` is one of the pair's ties in one state before: `roles` times
// the state, plus 1 for the tie from `to` to `from`.
struct PairTotals {
  // The trace of the pair's information in the directions.
  double leverage() const { return sums[0]; }
  // The designs times the residuals.
  const double* score() const { return sums + 1; }
  double residual(std::size_t way) const { return sums[first_of(way)]; }
  double covariance(std::size_t way, std::size_t other) const {
    if (way == other) return sums[first_of(way) + 1];
    if (roles == 1 || way % 2 == other % 2) return 0;
    return way % 2 == 0 ? sums[across(way / 2, other / 2)]
                        : sums[across(other / 2, way / 2)];
  }
  // The covariance of the way's ties with the score.
  const double* weighted(std::size_t way) const {
    return sums + first_of(way) + 2;
  }

  std::size_t first_of(std::size_t way) const {
    return 1 + directions + way * (2 + directions);
  }
  std::size_t across(std::size_t forth, std::size_t back) const {
    return first_of(4) + 2 * forth + back;
  }
  std::size_t width() const { return roles == 1 ? first_of(2) : across(2, 0); }

  std::size_t roles, directions;
  int from = 0, to = 0;
  double weight = 1;
  const double* sums = nullptr;
};

// Takes pairs of nodes, with both their directions, and hands over the totals
// of each in turn. Every thread needs its own.
class PairTotaller {
 public:
  using Visit = std::function<void(const PairTotals&)>;

  PairTotaller(const Tracks& tracks, const Costs& costs,
               const Directions& directions, Visit visit);

  void add(int from, int to, double weight);
  // Hands over what is left.
  void finish();
  // The square of a pair's information in the directions, for a visit to ask.
  const Vector& information(const PairTotals& pair);

 private:
  void walk(std::size_t number, const PairTotals& pair);
  void add_rows(const Rows& rows);
  void project(const Rows& rows, std::size_t event);
  void weigh(const Rows& rows, std::size_t event);
  void find_residuals(const Rows& rows, std::size_t event);
  void add_segments(const Rows& rows);
  void add_information(const Rows& rows);

  const Tracks& tracks_;
  const Directions& directions_;
  Visit visit_;
  RowWalker walker_;
  const PairTotals layout_;
  std::vector<PairTotals> waiting_;
  Vector sums_, found_, information_;
  bool wants_information_ = false;
  // The columns of a table: for each event, its design, that times the events'
  // covariance, and its residual; and then the leverage and the score.
  Aligned storage_;
  std::array<std::vector<double*>, 3> design_, weighted_;
  std::array<double*, 3> residual_{};
  std::vector<double*> totals_;
  std::vector<const double*> columns_, rows_of_columns_;
  std::array<Vector, 6> factors_;  // of the plain columns, by event and state
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_PAIR_TOTALS_H_
