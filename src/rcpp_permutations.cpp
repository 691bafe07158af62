#include <R_ext/Random.h>

#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "core/counting/block_cusum.h"
#include "core/sampling/reordered_ties.h"
#include "rcpp_system.h"

using Integers = std::vector<int>;

namespace {

// Fisher and Yates's shuffle of the elements of `order` at `places`.
void shuffle(Integers& order, const Integers& places) {
  for (std::size_t left = places.size(); left > 1; --left) {
    const auto drawn =
        static_cast<std::size_t>(R_unif_index(static_cast<double>(left)));
    std::swap(order[places[left - 1]], order[places[drawn]]);
  }
}

// The statistic of `order`, and then of `replications` random orders, in which
// elements move only within their group of `strata`.
template <typename Statistic>
Rcpp::NumericVector permuted(Integers order, const Integers& strata,
                             int replications, Statistic statistic) {
  std::vector<Integers> groups(order.size());
  for (std::size_t k = 0; k < order.size(); ++k) {
    groups.at(strata.at(k)).push_back(static_cast<int>(k));
  }
  dynmaxent::Vector values{statistic(order)};
  for (int k = 0; k < replications; ++k) {
    dynmaxent::poll_r();
    for (const Integers& places : groups) shuffle(order, places);
    values.push_back(statistic(order));
  }
  return dynmaxent::to_r(values);
}

Integers counting_from(int first, std::size_t count) {
  Integers numbers(count);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

}  // namespace

// `strata` count from zero, here and below.
// [[Rcpp::export]]
Rcpp::NumericVector cpp_permuted_cusum(const std::vector<double>& products,
                                       const std::vector<double>& sizes,
                                       const std::vector<int>& strata,
                                       double shortest, int replications) {
  dynmaxent::BlockCusum cusum(products, sizes, shortest);
  return permuted(counting_from(0, sizes.size()), strata, replications,
                  [&](const Integers& order) { return cusum.largest(order); });
}

// `tied` and `seen` are spans of `dyads` dyads; `strata` is each step's phase.
// [[Rcpp::export]]
Rcpp::NumericVector cpp_permuted_persistence(const Rcpp::List& tied,
                                             const Rcpp::List& seen, int dyads,
                                             const std::vector<int>& strata,
                                             int replications) {
  Integers phase{0};
  phase.insert(phase.end(), strata.begin(), strata.end());
  dynmaxent::ReorderedTies ties(dynmaxent::read_spans_by(tied, "dyad", dyads),
                                dynmaxent::read_spans_by(seen, "dyad", dyads),
                                phase);
  return permuted(
      counting_from(1, strata.size()), strata, replications,
      [&](const Integers& order) { return ties.persistence(order); });
}
