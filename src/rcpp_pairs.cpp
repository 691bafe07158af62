#include <algorithm>
#include <vector>

#include "core/covariance/cluster_scores.h"
#include "core/covariance/panel_scores.h"
#include "core/solver/absorption.h"
#include "rcpp_system.h"

using dynmaxent::Columns;
using dynmaxent::read_vector;
using dynmaxent::to_r;
using dynmaxent::Vector;
using Rcpp::Named;

namespace {

Rcpp::List write_scores(const dynmaxent::ScoreSums& sums) {
  return Rcpp::List::create(
      Named("outer") = to_r(sums.outer), Named("fourth") = to_r(sums.fourth),
      Named("norms") = sums.norms, Named("hidden") = to_r(sums.hidden));
}

dynmaxent::NodeBlocks read_blocks(const Rcpp::NumericMatrix& blocks) {
  return {read_vector(blocks), static_cast<std::size_t>(blocks.nrow())};
}

// The dyads are between nodes, in order, and `point_of` is for each unit.
dynmaxent::PairResiduals read_residuals(const Rcpp::List& list) {
  const Rcpp::IntegerVector from = list["from"];
  const Rcpp::IntegerVector to = list["to"];
  const Rcpp::IntegerVector point_of = list["point_of"];
  const Rcpp::NumericVector observed = list["values"];
  const int receivers = Rcpp::as<int>(list["receivers"]);
  const R_xlen_t size = from.size();
  dynmaxent::PairResiduals residuals{
      std::vector<dynmaxent::PointPair>(size),
      std::vector<dynmaxent::Pair>(size),
      read_vector(list["u"]),
      Rcpp::as<double>(list["stretch"]),
      dynmaxent::pair_at(read_vector(list["offset"]), 0),
      Rcpp::as<double>(list["leverage"]),
      read_vector(list["blocks"])};
  for (R_xlen_t k = 0; k < size; ++k) {
    residuals.tied[k] = {point_of[from[k] - 1] - 1,
                         point_of[receivers + to[k] - 1] - 1};
    residuals.observed[k] = {observed[k], observed[size + k]};
  }
  return residuals;
}

}  // namespace

// Each dyad's `feature` in one term, and its `value`: both 0 if it has none.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_dyad_features(const Rcpp::List& term,
                             const Rcpp::IntegerVector& from,
                             const Rcpp::IntegerVector& to) {
  const dynmaxent::PairTerm shape = dynmaxent::read_pair_term(term);
  Rcpp::IntegerVector feature(from.size());
  Rcpp::NumericVector value(from.size());
  for (R_xlen_t k = 0; k < from.size(); ++k) {
    const dynmaxent::Feature x = shape.at(from[k] - 1, to[k] - 1);
    feature[k] = x.index + 1;
    value[k] = x.value;
  }
  return Rcpp::List::create(Named("feature") = feature, Named("value") = value);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_feature_totals(const Rcpp::List& terms, int features,
                                       const Rcpp::IntegerVector& from,
                                       const Rcpp::IntegerVector& to,
                                       const Rcpp::NumericMatrix& values) {
  const int columns = values.ncol();
  const int rows = values.nrow();
  Rcpp::NumericMatrix totals(features, columns);
  // A statistic of millions of ties must still meet the solver's tolerance.
  std::vector<long double> sums(totals.size());
  for (const SEXP term : terms) {
    const dynmaxent::PairTerm shape = dynmaxent::read_pair_term(term);
    for (int row = 0; row < rows; ++row) {
      const dynmaxent::Feature x = shape.at(from[row] - 1, to[row] - 1);
      for (int k = 0; x.exists() && k < columns; ++k)
        sums[k * features + x.index] += x.value * values(row, k);
    }
  }
  std::copy(sums.begin(), sums.end(), totals.begin());
  return totals;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_feature_gram(const Rcpp::List& system,
                            const Rcpp::List& design) {
  dynmaxent::System core(system);
  const dynmaxent::FeatureGram gram = dynmaxent::feature_gram(
      *core.engine, dynmaxent::read_design(design, core.theta), core.theta);
  return Rcpp::List::create(Named("squares") = to_r(gram.squares),
                            Named("left") = to_r(gram.left));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_node_scores(const Rcpp::NumericVector& w,
                           const Rcpp::NumericVector& y,
                           const Rcpp::NumericVector& u, int nodes, int roles,
                           const Rcpp::NumericVector& back,
                           const Rcpp::List& runtime) {
  const std::size_t slots = u.size() / 2;
  return write_scores(dynmaxent::node_scores(
      Columns(read_vector(w), slots), Columns(read_vector(y), slots),
      read_vector(u), nodes, roles, read_vector(back),
      dynmaxent::read_workers(runtime)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_pair_scores(const Rcpp::List& system,
                           const Rcpp::NumericVector& z,
                           const Rcpp::List& residuals, bool every_pair,
                           const Rcpp::NumericVector& back) {
  const dynmaxent::Dyads core(system);
  return write_scores(dynmaxent::pair_scores(
      core.points, core.sampling, core.theta,
      Columns(read_vector(z), core.points.slots()), read_residuals(residuals),
      every_pair, read_vector(back), core.workers));
}

// See NodeBlocks, which has a row of `blocks` for each node.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_solve_nodes(const Rcpp::NumericMatrix& blocks,
                                    const Rcpp::NumericVector& columns) {
  return to_r(read_blocks(blocks).solve(read_vector(columns)));
}

// See panel_scores().
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_panel_clusters(const Rcpp::List& system,
                              const Rcpp::NumericVector& z,
                              const Rcpp::List& nodes,
                              const Rcpp::NumericVector& back) {
  const dynmaxent::Dyads core(system);
  dynmaxent::Tracks tracks(core.points, *core.sampling.panel,
                           {core.kernel, core.workers});
  const Vector combinations = read_vector(back);
  const dynmaxent::PanelScores scores = dynmaxent::panel_scores(
      tracks, core.theta, read_vector(z),
      {read_blocks(nodes["blocks"]), read_vector(nodes["steps"]),
       read_vector(nodes["curved"])},
      combinations);
  Rcpp::List out = write_scores(scores.pairs);
  out["squares"] = to_r(scores.squares);
  out["repeated"] = to_r(scores.repeated);
  return out;
}
