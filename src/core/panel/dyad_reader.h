#ifndef DYNMAXENT_CORE_DYAD_READER_H_
#define DYNMAXENT_CORE_DYAD_READER_H_

#include <cstddef>
#include <vector>

#include "core/panel/rows.h"

namespace dynmaxent {

// Reads the tracks of one dyad after another. It is quickest if their second
// nodes come in order.
class DyadReader {
 public:
  // A row of a table, in which the tracks' columns lie kTableRoom apart.
  struct Place {
    double* values;
    int* columns;
  };

  explicit DyadReader(const Tracks& tracks);

  int from() const { return from_; }
  int to() const { return to_; }
  DyadPast& past() { return past_; }
  // The tracks of which only the values other than zero are written.
  const std::vector<std::size_t>& sparse() const { return sparse_; }

  void aim(int from, int to);
  // Writes `count` transitions in one state, to which the past has advanced.
  void read(int step, int count, Place out) {
    if (!filled_.empty()) fill(step, count, out);
    if (next_listed_ == to_) fill_listed(step, count, out);
    if (!single_.empty()) fill_singly(step, count, out);
  }
  // Begins to load a second node's values, as they will soon be asked for.
  void expect(int node) const;

 private:
  void find_listed();
  void fill(int step, int count, Place out);
  void fill_listed(int step, int count, Place out);
  void fill_singly(int step, int count, Place out) const;

  const Tracks& tracks_;
  // The tracks that are steady, that are sparse, that the kernel fills, and
  // that need more than that.
  std::vector<std::size_t> constant_, sparse_, filled_, single_;
  std::vector<Fill> fills_;
  DyadPast past_;
  int from_ = 0, to_ = 0;
  // By track: its steady value, and the next place in its row of listed ones.
  std::vector<Feature> steady_;
  std::vector<std::ptrdiff_t> next_;
  std::ptrdiff_t next_run_ = 0;
  int next_listed_ = 0;  // the first partner from `to` on in any sparse track
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_DYAD_READER_H_
