# The scores of the clusters. What the formulas leave unexplained is split into
# a part for each node, from its residual as a node effect, and a part for each
# pair. The ensemble says how, and may add a part for the steps.

# What all combinations of the pooled coefficients share: their influences in an
# orthonormal basis, as `left`, the Hessian times those, as `curved`, what leads
# `back` from that basis, and the residuals of the `nodes`.
cluster_scores <- function(errors) {
  fit <- errors$fit
  influence <- errors$influence
  curved <- errors$free$covary(influence, "moments")
  basis <- whitening(crossprod(influence, curved))
  scores <- list(
    left = influence %*% basis$root, curved = curved %*% basis$root,
    back = basis$back
  )
  if (ncol(basis$root) && !has_own_terms(fit$design)) {
    scores$nodes <- node_residuals(errors, scores)
  }
  scores
}

# For the working pooled coefficients, or some `combinations` of them as
# columns: their `covariance`, the degrees of freedom `df`, and which are
# `undetermined` because one node or step, or very few pairs, set them.
cluster_covariance <- function(errors, combinations = NULL) {
  fit <- errors$fit
  scores <- errors$scores
  back <- scores$back
  if (!is.null(combinations)) back <- back %*% combinations
  if (!nrow(back)) {
    return(without_information(ncol(back)))
  }
  none <- list(
    outer = matrix(0, ncol(back), ncol(back)), hidden = 0, norms = 0, df = Inf
  )
  nodes <- if (is.null(scores$nodes)) none else node_part(errors, back)
  found <- ensemble_of(fit)$clusters(errors, back, nodes)
  pairs <- or_else(found$pairs, none)
  steps <- or_else(found$steps, none)
  parts <- cbind(diag(nodes$outer), diag(pairs$outer), diag(steps$outer))
  # Welch and Satterthwaite's degrees of freedom for a sum.
  df <- rowSums(parts)^2 / rowSums(parts^2 / cbind(
    rep_len(nodes$df, nrow(parts)), pairs$df, steps$df
  ))
  hidden <- pmax(nodes$hidden / 0.05, pairs$hidden / 0.25, steps$hidden / 0.05)
  list(
    covariance = symmetrised(
      found$covariance + steps$outer + prior_covariance(errors, combinations)
    ),
    cosines = steps$cosines, inflation = steps$inflation,
    df = pmax(pmin(df, node_count(fit) - 2, na.rm = TRUE), 1),
    norms = nodes$norms + pairs$norms, undetermined = hidden > colSums(back^2)
  )
}

without_information <- function(count) {
  list(
    covariance = matrix(0, count, count), df = rep(1, count), norms = 0,
    undetermined = rep(TRUE, count)
  )
}

# Shrinking scales every residual by 1 - shrink, which the influence repeats.
residual_stretch <- function(fit) {
  if (fit$shrink < 1) 1 / (1 - fit$shrink) else 1
}

# The first Newton `steps` toward node effects, the nodes' `deviations`, the
# influences `as_effects` of nodes, how the coefficients have `moved` those, and
# the `solver` that gave them.
node_residuals <- function(errors, scores) {
  fit <- errors$fit
  solver <- ensemble_of(fit)$node_solver(errors, scores$left)
  rows <- unit_rows(fit)
  target <- if (fit$shrink < 1) fit_target(fit) else observed_target(fit)
  residual <- residual_stretch(fit) *
    (target[rows] - to_core_moments(fit$expected, fit$sampling))
  steps <- solver$solve(on_slots(fit, cbind(residual)))[, 1L]
  deviations <- steps[rows]
  as_effects <- moved <- solver$as_nodes(scores$left)
  # A fit moves along its influences, unless a penalty holds the nodes back.
  if (!is.null(fit$spread)) {
    deviations <- deviations -
      c(as_working_changes(cbind(random_deviations(fit))))
    moved <- solver$as_nodes(tcrossprod(
      shared_directions(fit, errors$basis$index, errors$basis$working),
      scores$back
    ))
  }
  list(
    steps = steps, deviations = deviations, as_effects = as_effects,
    moved = moved[rows, ], solver = solver
  )
}

node_scores <- function(errors, back) {
  fit <- errors$fit
  nodes <- errors$scores$nodes
  scores <- cpp_node_scores(
    errors$scores$curved[unit_rows(fit), ], nodes$moved, nodes$deviations,
    node_count(fit), length(role_suffixes(fit)), back,
    new_runtime(fit$control, "Standard errors")
  )
  replace(scores, "outer", list(matrix(scores$outer, ncol(back))))
}

node_part <- function(errors, back) {
  fit <- errors$fit
  curved <- errors$scores$curved[unit_rows(fit), , drop = FALSE] %*% back
  alone <- errors$scores$nodes$solver$alone(curved)
  shares <- rowsum(
    curved * alone, rep_len(seq_len(node_count(fit)), nrow(curved))
  )
  c(node_scores(errors, back), list(
    alone = alone,
    # The effective number of nodes, doubled because the correction for leverage
    # already widens an interval by half of what Student's t would.
    df = pmax(2 * colSums(shares)^2 / colSums(shares^2) - 3, 1, na.rm = TRUE)
  ))
}

# The pairs' part, from the core's `scores`. Its degrees of freedom are likewise
# from the effective number of pairs.
as_pair_part <- function(scores, rest = 0) {
  outer <- matrix(scores$outer, length(scores$fourth)) + rest
  list(
    outer = outer, hidden = scores$hidden, norms = scores$norms,
    df = pmax(2 * diag(outer)^2 / scores$fourth - 1, 1, na.rm = TRUE)
  )
}
