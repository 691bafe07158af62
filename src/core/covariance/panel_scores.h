#ifndef DYNMAXENT_CORE_PANEL_SCORES_H_
#define DYNMAXENT_CORE_PANEL_SCORES_H_

#include "core/covariance/cluster_scores.h"
#include "core/covariance/node_blocks.h"
#include "core/panel/tracks.h"

namespace dynmaxent {

// The nodes' part of the cluster errors, as columns over their parameters.
struct NodeResiduals {
  NodeBlocks blocks;
  Vector steps;   // each node's residual, divided by its block
  Vector curved;  // the Hessian times the influences; none without a node part
};

struct PanelScores {
  ScoreSums pairs;
  // Both are squares over the influences. The second is what would be counted
  // twice: the pairs' noise in the nodes' squared scores, and the nodes'
  // effects in the pairs'.
  Vector squares, repeated;
};

// As pair_scores(), in the conditional ensemble: a pair's score is summed over
// its transitions. `z` holds the influences by columns. In a large network, a
// fixed sample stands for the pairs that were never tied and have no listed
// covariate.
PanelScores panel_scores(Tracks& tracks, const Vector& theta, const Vector& z,
                         const NodeResiduals& nodes, const Vector& back);

}  // namespace dynmaxent

#endif  // DYNMAXENT_CORE_PANEL_SCORES_H_
