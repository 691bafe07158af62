#ifndef DYNMAXENT_CORE_CLUSTER_SCORES_H_
#define DYNMAXENT_CORE_CLUSTER_SCORES_H_

#include <cstddef>
#include <vector>

#include "core/sums/dyads.h"
#include "core/support/workers.h"

// The middle of a cluster-robust sandwich, with nodes and with pairs as the
// clusters. A score is what one cluster's residual moves the coefficients by,
// divided by one less its leverage (the HC3 correction).

namespace dynmaxent {

// A cluster whose leverage is this near to one is fitted exactly.
constexpr double kExactFit = 1e-6;
// A pair with more leverage leaves too little residual to judge an error by.
// Free node effects can take some of it, so it need not come near to one.
constexpr double kDominantPair = 0.4;

// Some vectors over slots, stored slot by slot. They are combinations of the
// coefficients' influences that are orthonormal under the Hessian.
struct Columns {
  Columns(const Vector& by_column, std::size_t slots);
  const Pair* row(std::size_t i) const { return &values[i * count]; }

  std::size_t count;
  std::vector<Pair> values;
};

struct ScoreSums {
  // `back`, by columns, turns a score in the Columns' basis into one for each
  // coefficient.
  ScoreSums(const Vector& back, std::size_t columns);
  void add(const Vector& score, double weight = 1);
  // Counts `score` as one that the cluster's own residual cannot show.
  void add_hidden(const Vector& score);
  void merge(const ScoreSums& other);

  Vector outer;      // the sum of the scores' outer products
  Vector fourth;     // the sum of their fourth powers
  double norms = 0;  // and of the fourth powers of their lengths
  // The variance, under the model, from clusters that are all but fitted
  // exactly.
  Vector hidden;

 private:
  void to_coefficients(const Vector& score);

  const Vector* back_;
  Vector scratch_;
};

// Each node's score is W' (I - Y W')^-1 u, over all its `roles`, whose slots
// lie `nodes` apart.
ScoreSums node_scores(const Columns& w, const Columns& y, const Vector& u,
                      std::size_t nodes, std::size_t roles, const Vector& back,
                      const Workers& workers);

// A dyad's residual is its observed (r, q), less its observed share of
// `stretch` times its moments plus `offset`, less what the nodes' steps `u`
// explain. It is then scaled up to what it would be had its two nodes been
// fitted without it.
struct PairResiduals {
  std::vector<PointPair> tied;  // sorted
  std::vector<Pair> observed;
  Vector u;
  double stretch;
  Pair offset;
  double leverage;  // the share of that scaling to apply
  Vector blocks;    // rr, rq and qq of each point's own block of the Hessian
};

// Every point must be one unit. A pair's two directions form one cluster.
// Unless `every_pair`, only pairs with a tie are visited, and each has the
// square of its mean taken off, so that the caller can add that for all dyads
// at once.
ScoreSums pair_scores(const Points& units, const Sampling& sampling,
                      const Vector& theta, const Columns& z,
                      const PairResiduals& residuals, bool every_pair,
                      const Vector& back, const Workers& workers);

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_CLUSTER_SCORES_H_
