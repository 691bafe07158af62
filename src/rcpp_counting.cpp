#include <algorithm>
#include <numeric>
#include <vector>

#include "core/counting/run_profile.h"
#include "core/counting/time_grid.h"
#include "core/counting/two_paths.h"
#include "rcpp_runs.h"

namespace {

namespace core = dynmaxent::data;
using dynmaxent::poll_r;
using dynmaxent::RunTable;

core::Holes read_holes(const Rcpp::List& holes, int steps) {
  const auto part = [&](const char* name) {
    if (!holes.containsElementNamed(name)) return std::vector<core::Run>();
    const RunTable table(holes[name]);
    return core::merge_runs(table.columns(), steps, true, poll_r).runs;
  };
  return {part("steps"), part("nodes"), part("dyads")};
}

core::Network read_network(const RunTable& runs, const Rcpp::List& holes,
                           int nodes, int steps, bool directed) {
  return {runs.columns(), read_holes(holes, steps), nodes, steps, directed};
}

double total_steps(const std::vector<core::Run>& runs) {
  double total = 0;
  for (const core::Run& run : runs) total += run.end - run.start + 1;
  return total;
}

}  // namespace

// Maximal sorted runs within the steps and outside the holes, and counts of
// what was merged or left out. Runs with to = 0 are spans of one node, or of
// none.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_merge_runs(const Rcpp::List& table, int steps, bool ordered,
                          const Rcpp::List& holes) {
  const RunTable given(table);
  core::Merged merged =
      core::merge_runs(given.columns(), steps, ordered, poll_r);
  const core::Holes unobserved = read_holes(holes, steps);
  double hidden = 0;
  if (!unobserved.empty()) {
    hidden = total_steps(merged.runs);
    unobserved.cut(merged.runs, poll_r);
    hidden -= total_steps(merged.runs);
  }
  return Rcpp::List::create(
      Rcpp::Named("runs") = dynmaxent::write_runs(merged.runs),
      Rcpp::Named("outside") = static_cast<double>(merged.outside),
      Rcpp::Named("loops") = static_cast<double>(merged.loops),
      Rcpp::Named("repeated") = static_cast<double>(merged.repeated),
      Rcpp::Named("both_orders") = static_cast<double>(merged.both_orders),
      Rcpp::Named("hidden") = hidden);
}

// Totals for each unit; an empty list if a run is out of range.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_count_totals(const Rcpp::List& table, const Rcpp::List& holes,
                            int nodes, int steps, bool directed) {
  const RunTable runs(table);
  const auto network = read_network(runs, holes, nodes, steps, directed);
  if (!network.in_range()) return {};
  const std::vector<core::Counts> totals = core::count_units(network, poll_r);
  const auto column = [&totals](std::size_t k) {
    Rcpp::NumericVector out(
        Rcpp::no_init(static_cast<R_xlen_t>(totals.size())));
    std::transform(totals.begin(), totals.end(), out.begin(),
                   [k](const core::Counts& row) { return row[k]; });
    return out;
  };
  return Rcpp::List::create(
      Rcpp::Named("ties") = column(0), Rcpp::Named("persisting") = column(1),
      Rcpp::Named("changes") = column(2), Rcpp::Named("endings") = column(3),
      Rcpp::Named("wrapping") = column(4));
}

// The dyads with a run, and their counts times `weights`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_count_dyads(const Rcpp::List& table, const Rcpp::List& holes,
                           int nodes, int steps, bool directed,
                           const Rcpp::NumericMatrix& weights) {
  const RunTable runs(table);
  const auto network = read_network(runs, holes, nodes, steps, directed);
  if (!network.in_range()) return {};
  int size = 0;
  for (std::size_t i = 0; i < network.runs.size; ++i) {
    size += i == 0 || !same_dyad(network.runs[i], network.runs[i - 1]) ? 1 : 0;
  }
  const int columns = weights.ncol();
  Rcpp::IntegerVector from(Rcpp::no_init(size)), to(Rcpp::no_init(size));
  Rcpp::NumericMatrix values(Rcpp::no_init(size, columns));
  int row = 0;
  const auto write = [&](const core::Run& run, const core::Counts& counts) {
    for (int k = 0; k < columns; ++k) {
      values(row, k) =
          std::inner_product(counts.begin(), counts.end(), &weights(0, k), 0.0);
    }
    from[row] = run.from;
    to[row++] = run.to;
  };
  core::count_dyads(network, write, poll_r);
  return Rcpp::List::create(Rcpp::Named("from") = from, Rcpp::Named("to") = to,
                            Rcpp::Named("values") = values);
}

// Counts for each step and unit; an empty list if a run is out of range.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_count_series(const Rcpp::List& table, const Rcpp::List& holes,
                            int nodes, int steps, bool directed,
                            bool with_changes) {
  const RunTable runs(table);
  const auto network = read_network(runs, holes, nodes, steps, directed);
  if (!network.in_range()) return {};
  const auto units = static_cast<int>(network.units());
  Rcpp::IntegerMatrix degree(steps, units), persisting(steps - 1, units),
      changes(with_changes ? steps - 1 : 0, units);
  core::count_series(network,
                     {degree.begin(), persisting.begin(),
                      with_changes ? changes.begin() : nullptr},
                     poll_r);
  return Rcpp::List::create(Rcpp::Named("degree") = degree,
                            Rcpp::Named("persisting") = persisting,
                            Rcpp::Named("changes") = changes);
}

// `classes` has the `lags`, and the least lengths `on` and `off`. An empty list
// if a run is out of range.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_profile_runs(const Rcpp::List& table, const Rcpp::List& holes,
                            int nodes, int steps, bool directed,
                            const Rcpp::List& classes) {
  const RunTable runs(table);
  const auto network = read_network(runs, holes, nodes, steps, directed);
  if (!network.in_range()) return {};
  const auto read = [&](const char* name) {
    return Rcpp::as<std::vector<int>>(classes[name]);
  };
  const core::RunProfile profile = core::profile_runs(
      network, {read("lags"), read("on"), read("off")}, poll_r);
  using Rcpp::Named;
  return Rcpp::List::create(
      Named("tie_steps") = profile.tie_steps, Named("lagged") = profile.lagged,
      Named("on") = profile.on, Named("off") = profile.off,
      Named("partners") = profile.partners, Named("gini") = profile.gini);
}

// The step that holds each time or, if `before`, the last to begin before it.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_grid_steps(SEXP times, double origin, double size,
                                   bool before) {
  const core::TimeGrid grid{origin, size};
  Rcpp::IntegerVector steps(Rcpp::no_init(Rf_xlength(times)));
  const auto place = [&](const auto& values) {
    // Events come in bursts at one time, which need placing only once.
    double last_time = R_NaN;
    int last_step = 0;
    std::transform(values.begin(), values.end(), steps.begin(), [&](double t) {
      if (t != last_time) {
        last_time = t;
        last_step = before ? grid.step_before(t) : grid.step_holding(t);
      }
      return last_step;
    });
  };
  if (TYPEOF(times) == INTSXP) {
    place(Rcpp::IntegerVector(times));
  } else {
    place(Rcpp::NumericVector(times));
  }
  return steps;
}

// See count_two_paths(). Both lists, and the result, have `from` and `to`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_two_paths(const Rcpp::List& first, const Rcpp::List& second,
                         int nodes) {
  const auto read = [](const Rcpp::List& links) {
    return dynmaxent::NodeLinks{Rcpp::as<std::vector<int>>(links["from"]),
                                Rcpp::as<std::vector<int>>(links["to"])};
  };
  const dynmaxent::TwoPaths paths =
      dynmaxent::count_two_paths(read(first), read(second), nodes, poll_r);
  return Rcpp::List::create(Rcpp::Named("from") = paths.ends.from,
                            Rcpp::Named("to") = paths.ends.to,
                            Rcpp::Named("count") = paths.count);
}

// The places in a matrix of numbers or logical values that are not zero.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_nonzero_cells(SEXP matrix) {
  std::vector<double> places;
  const auto scan = [&](const auto* values) {
    for (R_xlen_t k = 0, size = Rf_xlength(matrix); k < size; ++k) {
      if (values[k] != 0) places.push_back(static_cast<double>(k + 1));
    }
  };
  if (TYPEOF(matrix) == REALSXP) {
    scan(REAL(matrix));
  } else {
    scan(INTEGER(matrix));
  }
  return places;
}
