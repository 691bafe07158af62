# The cluster errors of the conditional ensemble. Only the few tied dyads inform
# a node's odds of lasting, so free effects of all nodes together would fit them
# almost exactly. Each node's residual is taken by itself instead, and what the
# scores of nodes and of pairs then both hold is estimated and taken off.

# As free_node_solver(), with each node's own `blocks` for the Hessian.
own_block_solver <- function(errors, left) {
  fit <- errors$fit
  blocks <- node_blocks(fit, errors$free)
  alone <- function(columns) {
    matrix(cpp_solve_nodes(blocks, columns), nrow(columns))
  }
  solve <- function(columns) {
    on_slots(fit, alone(columns[unit_rows(fit), , drop = FALSE]))
  }
  list(
    solve = solve, alone = alone, blocks = blocks,
    as_nodes = function(columns) solve(errors$free$covary(columns, "moments"))
  )
}

# A row for each node, with the square of the Hessian over its two or four
# parameters.
node_blocks <- function(fit, information) {
  nodes <- seq_len(node_count(fit))
  variances <- matrix(information$blocks("moments")[, c(1L, 3L)], length(nodes))
  size <- ncol(variances)
  blocks <- array(0, c(length(nodes), size, size))
  for (k in seq_len(size)) blocks[, k, k] <- variances[, k]
  if (has_two_roles(fit)) {
    # A node's partners send it ties, so a change to all senders reaches it as a
    # sender only by itself and through the ties that are returned.
    senders <- diag(2L) %x% cbind(rep(1:0, each = length(nodes)))
    image <- information$covary(on_slots(fit, senders), "moments")
    sent <- c(1L, 3L)
    across <- c(image[c(nodes, slot_count(fit) + nodes), ]) -
      blocks[, sent, sent]
    blocks[, sent, sent + 1L] <- across
    blocks[, sent + 1L, sent] <- aperm(across, c(1L, 3L, 2L))
  }
  matrix(blocks, length(nodes))
}

# What is taken off is an estimate too, so this share of the squared scores
# stays in any case.
least_cluster_share <- 0.25

# As path_clusters().
conditional_clusters <- function(errors, back, of_nodes) {
  fit <- errors$fit
  scores <- errors$scores
  split <- conditional_step_scores(errors, scores$left, back)
  rows <- unit_rows(fit)
  nodes <- if (is.null(scores$nodes)) {
    list(
      blocks = node_blocks(fit, errors$free), steps = double(length(rows)),
      curved = double()
    )
  } else {
    list(
      blocks = scores$nodes$solver$blocks, steps = scores$nodes$steps[rows],
      curved = scores$curved[rows, ]
    )
  }
  system <- panel_system(
    fit, fit$theta, fit$sampling, new_runtime(fit$control, "Standard errors")
  )
  found <- cpp_panel_clusters(
    system, split$left[point_rows(system$points), ], nodes, back
  )
  squares <- matrix(found$squares, nrow(back))
  if (!is.null(scores$nodes)) {
    squares <- squares + node_scores(errors, diag(nrow(back)))$outer
  }
  kept <- least_cluster_share * squares
  net <- kept + on_eigenvalues(squares - kept - found$repeated, identity)
  list(
    covariance = sandwich(back, net), pairs = as_pair_part(found),
    steps = split$part
  )
}

# The steps' part of the cluster covariance. Its innovations are the residuals.
conditional_step_scores <- function(errors, left, back) {
  fit <- errors$fit
  if (!step_feature_count(fit)) {
    return(list(left = left))
  }
  later <- fit$timing$span$offset + seq_len(fit$steps)[-1L]
  timeline <- list(
    first = later, slots = step_feature_count(fit),
    columns = time_columns(step_terms(fit), later)
  )
  split <- split_off_time(fit, errors$free, left, timeline)
  if (!length(pooled_in_time(fit))) {
    return(list(left = split$static))
  }
  counts <- panel_steps(fit, fit$theta)
  steps <- new_innovations(
    seq_along(later), counts[, "formed"] - counts[, "formed_mean"],
    counts[, "lasted"] - counts[, "lasted_mean"],
    counts[, c("formed_variance", "lasted_variance"), drop = FALSE],
    used = which(counts[, "formed_mean"] + counts[, "lasted_mean"] > 0)
  )
  at_steps <- function(weights) {
    rbind(weights$a, weights$g)[c(steps$used, steps$used + length(later)), ,
                                drop = FALSE]
  }
  list(left = split$static, part = step_part(
    fit, steps, at_steps(lapply(split$by_period, `%*%`, back)),
    at_steps(fitted_shifts(fit, timeline))
  ))
}
