# The cluster errors of paths. Every dyad informs both parameters of its nodes,
# so the residuals can be regressed on free effects of all nodes together.

# Functions that `solve` for node effects, that turn columns over the slots into
# such effects `as_nodes`, and that solve for each unit `alone`. With them comes
# the covariance of the influences `left` under the `model`.
free_node_solver <- function(errors, left) {
  free <- errors$free
  list(
    solve = free$solve,
    as_nodes = function(columns) {
      if (!feature_count(errors$fit)) {
        return(columns)
      }
      free$solve(free$covary(columns, "moments"))
    },
    alone = function(columns) solve_blocks(free$blocks("moments"), columns),
    model = model_variance(errors, left)
  )
}

# The parts of the `pairs` and the `steps`, if any, and the `covariance` that
# the former make with the part `of_nodes`.
path_clusters <- function(errors, back, of_nodes) {
  fit <- errors$fit
  nodes <- errors$scores$nodes
  split <- ensemble_of(fit)$step_scores(
    errors, errors$scores$left - or_else(nodes$as_effects, 0), back
  )
  pairs <- if (dyad_feature_count(fit)) {
    pair_part(fit, errors$free, split$left, nodes$steps, back)
  }
  covariance <- of_nodes$outer + or_else(pairs$outer, 0)
  if (!is.null(nodes) && is.finite(fit$steps)) {
    model <- sandwich(back, nodes$solver$model)
    excess <- node_excess(errors, of_nodes$alone, back)
    covariance <- without_double_counting(covariance, model + excess, model)
  }
  list(covariance = covariance, pairs = pairs, steps = split$part)
}

model_variance <- function(errors, influence) {
  symmetrised(crossprod(influence, errors$free$covary(influence))) /
    sample_length(errors$fit$sampling)
}

# Under the model, how far the nodes' squared scores exceed the true variance.
node_excess <- function(errors, alone, back) {
  symmetrised(crossprod(alone, times_blocks(errors$free$blocks(), alone))) /
    sample_length(errors$fit$sampling) -
    model_variance(errors, errors$scores$nodes$as_effects %*% back)
}

# A dyad's own noise enters the scores of both its nodes, which doubles the
# variance of whatever moves both alike, as an intercept does. So as much of the
# `estimate` as such `noise` explains is scaled to what the `model` gives.
without_double_counting <- function(estimate, noise, model) {
  basis <- whitening(noise)
  white <- sandwich(basis$root, estimate)
  explained <- on_eigenvalues(white, function(values) pmin(values, 1))
  scaling <- on_eigenvalues(sandwich(basis$root, model), sqrt)
  estimate + sandwich(basis$back, sandwich(scaling, explained) - explained)
}

# `left` is what free node effects leave of the influences, and `steps` those
# effects' first Newton step.
pair_part <- function(fit, information, left, steps, back) {
  points <- single_units(fit)
  every_pair <- dyads_in_network(fit) <= most_listed_dyads
  if (is.null(steps)) steps <- double(length(fit$theta))
  runtime <- new_runtime(fit$control, "Standard errors")
  scores <- cpp_pair_scores(
    dyad_system(points, fit$theta, information$sampling, runtime),
    left[point_rows(points), ],
    c(
      pair_residuals(fit, points, steps),
      list(blocks = t(information$blocks("moments")[points$unit, ]))
    ),
    every_pair, back
  )
  if (every_pair) {
    return(as_pair_part(scores))
  }
  squares <- crossprod(left, information$covary(left, "squared mean"))
  as_pair_part(scores, sandwich(back, squares))
}

pair_residuals <- function(fit, points, steps) {
  dyads <- tied_moments(fit$data, fit$sampling, function(moments) {
    to_core_moments(moments, fit$sampling, signed = TRUE)
  })
  if (!is.object(fit$data)) {
    sorted <- order(dyad_keys(fit, dyads))
    dyads <- list(
      from = dyads$from[sorted], to = dyads$to[sorted],
      values = dyads$values[sorted, ]
    )
  }
  stretch <- residual_stretch(fit)
  totals <- colSums(
    matrix(to_core_moments(fit$observed, fit$sampling), ncol = 2L)
  )
  c(dyads, list(
    point_of = points$point_of, receivers = receiving_unit(fit, 0L),
    u = at_points(steps, points), stretch = stretch,
    # Nodes that the fit itself freed get the jackknife's correction (HC3). One
    # linear step toward them needs only the unbiased one, half as large (HC2).
    leverage = if (has_own_terms(fit$design)) 1 else 0.5,
    offset = (1 - stretch) * totals / sum(fit$exposure)
  ))
}

# With more dyads than this, those never tied are summed as a smooth function.
most_listed_dyads <- 3e6
