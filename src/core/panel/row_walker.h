#ifndef DYNMAXENT_CORE_ROW_WALKER_H_
#define DYNMAXENT_CORE_ROW_WALKER_H_

#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "core/panel/dyad_reader.h"
#include "core/panel/listing.h"
#include "core/panel/rows.h"
#include "core/support/aligned.h"

namespace dynmaxent {

// Collects the transitions of pairs in tables, one for each state before, and
// hands each over when it is full. Every thread needs its own.
class RowWalker {
 public:
  using Visit = std::function<void(const Rows&)>;

  struct Settings {
    // Whether to hand over the rows again as the bulk counted them.
    bool corrects_bulk = false;
    bool logs = false;           // as in Weighing
    std::optional<bool> before;  // a state to take for the first tie's
  };

  RowWalker(const Tracks& tracks, const Costs& costs, Settings settings,
            Visit visit);
  RowWalker(const RowWalker&) = delete;
  RowWalker& operator=(const RowWalker&) = delete;
  ~RowWalker();

  // A pair's transitions that lie in both its `spans` and the `window`. In an
  // undirected network `from` is the lesser node.
  void add(std::size_t number, int from, int to, Listing::Spans spans,
           StepSpan window);
  // Begins to load a node's values, as it will soon be asked for.
  void expect(int node) const;
  // Hands over what is left.
  void finish();

 private:
  struct Table;

  void find_stretches(int from, int to);
  int add_segment(std::size_t number, StepSpan steps, std::size_t unseen);
  void hand_over(Table& table, std::size_t kind);
  void visit(Table& table, unsigned state, double weight);

  const Tracks& tracks_;
  const Costs& costs_;
  Settings settings_;
  Visit visit_;
  std::vector<DyadReader> directions_;  // of the pair in hand
  std::vector<Stretch> common_, present_, seen_, forth_, back_;
  std::array<std::unique_ptr<Table>, 6> tables_;
  Aligned scratch_;
};

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_ROW_WALKER_H_
