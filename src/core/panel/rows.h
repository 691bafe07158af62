#ifndef DYNMAXENT_CORE_ROWS_H_
#define DYNMAXENT_CORE_ROWS_H_

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/panel/tracks.h"

namespace dynmaxent {

// The rows of a table, and the room that each of its columns takes.
constexpr std::size_t kTableRows = 256;
constexpr std::size_t kTableRoom = kTableRows + kLanes;

inline std::size_t padded_rows(std::size_t count) {
  return (count + kLanes - 1) / kLanes * kLanes;
}

inline double weight_of(double cost) {
  return std::exp(-std::max(cost, kLeastCost));
}

// A column of a table that is all ones.
const double* ones();

// What a point, or a unit of a feature, adds to the cost of an event that was
// absent before and to that of one that was there. All are finite.
struct Costs {
  Costs(const Tracks& tracks, const Vector& theta);

  std::array<Vector, 2> point, feature;
};

// Some transitions of pairs that all had the same state before.
struct Rows {
  // Consecutive transitions of one pair.
  struct Segment {
    // It may run on into later rows, so segments must be filled in order.
    void fill(double* column, double value) const {
      for (std::size_t k = 0; k < count; k += kLanes)
        std::fill_n(column + row + k, kLanes, value);
    }

    std::size_t number;  // the pair's
    int from, to;
    int step;  // the first
    std::size_t row, count;
    unsigned after;  // a bit for each event after the last transition
  };
  // The values of a feature or, with `columns`, of one of several in each row.
  // They are not yet divided by its scale.
  struct Column {
    std::size_t feature_at(std::size_t row) const {
      return feature + (columns == nullptr ? 0 : columns[row]);
    }

    std::size_t event;
    std::size_t feature;
    const double* values;
    const int* columns;
  };

  std::size_t ties() const { return events == 1 ? 1 : 2; }
  std::size_t before(std::size_t event) const { return state >> event & 1U; }
  // The event after the transition `k` of a segment.
  bool after(const Segment& segment, std::size_t k, std::size_t event) const {
    if (weight < 0) return false;
    return ((k + 1 < segment.count ? state : segment.after) >> event & 1U) != 0;
  }
  PointPair dyad(const Segment& segment, std::size_t tie) const {
    return tie == 0 ? tracks->roster.dyad(segment.from, segment.to)
                    : tracks->roster.dyad(segment.to, segment.from);
  }
  // Writes the part of an event's cost that points and features give.
  void add_up(const Costs& costs, std::size_t event, double* out) const;

  const Tracks* tracks = nullptr;
  std::size_t count = 0;
  std::size_t events = 1;
  unsigned state = 0;  // a bit for each event
  // One; or negative, for rows that take back what the bulk counted for them.
  double weight = 1;
  std::vector<Segment> segments;
  std::vector<Column> columns;
  std::array<double*, kChances> chance{};  // zero or one beyond the last row
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_ROWS_H_
