#include "core/counting/tie_counts.h"

#include <algorithm>
#include <array>

namespace dynmaxent::data {
namespace {

// Tells whether a run's dyad was observed at a step.
class Observed {
 public:
  explicit Observed(const Network& network) : network_(network) {
    if (network.holes.empty()) return;
    clear_from_.assign(network.nodes + 1, 1);
    clear_to_.assign(network.nodes + 1, network.steps);
    for (const Run& hole : network.holes.nodes) {
      // Absences from the start come first, so what is left lies after them.
      if (hole.start == clear_from_[hole.from]) {
        clear_from_[hole.from] = hole.end + 1;
      } else {
        clear_to_[hole.from] = std::min(clear_to_[hole.from], hole.start - 1);
      }
    }
    for (const Run& hole : network.holes.dyads) clear_to_[hole.from] = 0;
  }

  bool operator()(const Run& run, int step) const {
    if (step < 1 || step > network_.steps) return false;
    if (clear_from_.empty()) return true;
    const auto is_clear = [&](int node) {
      return step >= clear_from_[node] && step <= clear_to_[node];
    };
    if (is_clear(run.from) && is_clear(run.to))
      return !network_.holes.hide_step(step);
    return !network_.holes.hide(run, step);
  }

 private:
  const Network& network_;
  // By node, steps at which it has no holes of its own, to save a search.
  std::vector<int> clear_from_, clear_to_;
};

template <typename Visit>
void each_dyad(const Network& network, const Visit& visit, const Poll& poll) {
  const Observed observed(network);
  for (std::size_t i = 0; i < network.runs.size;) {
    const Run first = network.runs[i];
    Counts counts{};
    for (; i < network.runs.size && same_dyad(network.runs[i], first); ++i) {
      poll_sometimes(i, poll);
      const Run run = network.runs[i];
      const int ends = observed(run, run.end + 1) ? 1 : 0;
      counts[0] += run.end - run.start + 1;
      counts[1] += run.end - run.start;
      counts[2] += ends + (observed(run, run.start - 1) ? 1 : 0);
      counts[3] += ends;
      counts[4] += first.start == 1 && run.end == network.steps ? 1 : 0;
    }
    visit(first, counts);
  }
}

// Marks rows first..last (from 1) of a column that accumulate() completes.
void mark(int* column, int rows, int first, int last) {
  if (first > last) return;
  ++column[first - 1];
  if (last < rows) --column[last];
}

void accumulate(int* matrix, std::size_t rows, std::size_t columns,
                const Poll& poll) {
  for (std::size_t column = 0; column < columns; ++column) {
    for (std::size_t row = 1; row < rows; ++row) {
      const std::size_t cell = column * rows + row;
      matrix[cell] += matrix[cell - 1];
      poll_sometimes(cell, poll);
    }
  }
}

}  // namespace

bool Network::in_range() const {
  for (std::size_t i = 0; i < runs.size; ++i) {
    const Run run = runs[i];
    if (run.from < 1 || run.from > nodes || run.to < 1 || run.to > nodes ||
        run.start < 1 || run.start > run.end || run.end > steps) {
      return false;
    }
  }
  return true;
}

void count_dyads(const Network& network,
                 const std::function<void(const Run&, const Counts&)>& visit,
                 const Poll& poll) {
  each_dyad(network, visit, poll);
}

std::vector<Counts> count_units(const Network& network, const Poll& poll) {
  std::vector<Counts> totals(network.units());
  const auto credit = [&](const Run& run, const Counts& counts) {
    for (const std::size_t unit : network.units_of(run)) {
      for (std::size_t k = 0; k < counts.size(); ++k)
        totals[unit][k] += counts[k];
    }
  };
  each_dyad(network, credit, poll);
  return totals;
}

void count_series(const Network& network, const Series& series,
                  const Poll& poll) {
  const int steps = network.steps;
  const int transitions = steps - 1;
  const Observed observed(network);
  for (std::size_t i = 0; i < network.runs.size; ++i) {
    poll_sometimes(i, poll);
    const Run run = network.runs[i];
    for (const std::size_t unit : network.units_of(run)) {
      mark(series.degree + unit * steps, steps, run.start, run.end);
      mark(series.persisting + unit * transitions, transitions, run.start,
           run.end - 1);
      if (series.changes == nullptr) continue;
      int* changes = series.changes + unit * transitions;
      if (observed(run, run.start - 1)) ++changes[run.start - 2];
      if (observed(run, run.end + 1)) ++changes[run.end - 1];
    }
  }
  accumulate(series.degree, steps, network.units(), poll);
  accumulate(series.persisting, transitions, network.units(), poll);
}

}  // namespace dynmaxent::data
