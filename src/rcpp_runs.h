#ifndef DYNMAXENT_RCPP_RUNS_H_
#define DYNMAXENT_RCPP_RUNS_H_

#include <Rcpp/Lightest>
#include <vector>

#include "core/counting/tie_runs.h"
#include "rcpp_poll.h"

namespace dynmaxent {

// Holds the four columns of a table of runs; one that is absent reads as 0.
class RunTable {
 public:
  explicit RunTable(const Rcpp::List& table)
      : start_(table["start"]),
        end_(column(table, "end")),
        from_(column(table,
                     table.containsElementNamed("node") ? "node" : "from")),
        to_(column(table, "to")) {}

  data::RunColumns columns() const {
    return {from_.begin(), to_.begin(), start_.begin(), end_.begin(),
            static_cast<std::size_t>(start_.size())};
  }

 private:
  Rcpp::IntegerVector column(const Rcpp::List& table, const char* name) const {
    if (!table.containsElementNamed(name)) {
      return Rcpp::IntegerVector(start_.size());
    }
    Rcpp::IntegerVector values = table[name];
    if (values.size() != start_.size()) {
      Rcpp::stop("The columns of a table of runs differ in length.");
    }
    return values;
  }

  Rcpp::IntegerVector start_, end_, from_, to_;
};

inline Rcpp::List write_runs(const std::vector<data::Run>& runs) {
  const auto size = static_cast<R_xlen_t>(runs.size());
  Rcpp::IntegerVector from(Rcpp::no_init(size)), to(Rcpp::no_init(size));
  Rcpp::IntegerVector start(Rcpp::no_init(size)), end(Rcpp::no_init(size));
  R_xlen_t row = 0;
  for (const data::Run& run : runs) {
    if (row % 1000000 == 999999) poll_r();
    from[row] = run.from;
    to[row] = run.to;
    start[row] = run.start;
    end[row++] = run.end;
  }
  return Rcpp::List::create(Rcpp::Named("from") = from, Rcpp::Named("to") = to,
                            Rcpp::Named("start") = start,
                            Rcpp::Named("end") = end);
}

}  // namespace dynmaxent

#endif  // DYNMAXENT_RCPP_RUNS_H_
