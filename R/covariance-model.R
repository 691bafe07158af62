# The covariance V S V of the estimates, where V inverts the Hessian and S is
# the covariance of the (shrunken) statistics. No matrix over all units is
# formed: the core multiplies by V and S, and gives the diagonal.

# Systems with up to this many rows are factored; larger ones are iterated.
dense_rows <- 1000L
# Near a limit only factoring is reliable, so it is used for as long as it can.
dense_rows_near_limit <- 6000L
limit_ridge <- 1e-12

with_information <- function(fit, type, work, ridge = NULL) {
  points <- pool_units(fit, c(
    list(first_half(fit$theta), second_half(fit$theta)),
    term_keys(fit$terms$alpha, first_half(fit$theta)),
    term_keys(fit$terms$beta, first_half(fit$theta))
  ), fit$sampling$holes)
  singular <- may_be_unidentified(fit)
  if (is.null(ridge)) ridge <- singular * limit_ridge
  dense <- 2L * length(points$weight) <=
    if (singular) dense_rows_near_limit else dense_rows
  sampling <- fit$sampling
  if (dense && !is.null(fit$stages) && sampling$ensemble == "stationary") {
    sampling$slowest_rate <- 1e-4 / min(sampling$steps, 1e5)
  }
  control <- fit$control
  if (dense) control$engine <- "direct"
  machine <- new_machine(control, "Standard errors", accuracy = 1e-6)
  handle <- cpp_information_open(
    dyad_system(points, fit$theta, sampling, machine),
    core_design(fit$terms, points),
    list(
      point_of = points$point_of - 1L, dense = dense, ridge = ridge,
      finite = type == "finite" && sampling$ensemble == "stationary",
      anchors = if (dense) gauge_anchors(fit, points) else double()
    )
  )
  on.exit(cpp_information_close(handle), add = TRUE)
  by_column <- function(multiply) {
    function(columns) matrix(multiply(handle, columns), length(fit$theta))
  }
  work(list(
    dense = dense,
    solve = by_column(cpp_information_solve),
    covary = by_column(cpp_information_covary),
    diagonal = function() {
      diagonal <- cpp_information_diagonal(handle)
      check_diagonal(diagonal$error)
      at_units(c(diagonal$alpha, diagonal$beta), points)
    }
  ))
}

# Tying the sides down where they are reported keeps the huge variances of
# diverging units out of the others.
gauge_anchors <- function(fit, points) {
  weights <- gauge_parts(fit)$weights
  if (is.null(weights)) {
    return(double())
  }
  rows <- at_units(seq_len(2L * length(points$weight)), points)
  c(rowsum(as_working_weights(weights), rows))
}

check_diagonal <- function(error) {
  if (error > 2e-3) {
    warn(
      "approximate", "These standard errors may be off by about ",
      format(50 * error, digits = 2L), "%, because a few dyads dominate many ",
      "nodes. `vcov()` with `parm` is exact, and `shrink` removes the cause."
    )
  }
}

# How the estimates with these weights respond to the statistics.
influence_of <- function(fit, information, weights) {
  shrink_columns(
    fit, fit$exposure, fit$shrink, information$solve(weights),
    adjoint = TRUE
  )
}

# The covariance of some of c(effects, shared), times the sample length.
model_covariance <- function(fit, information, sources) {
  influence <- influence_of(fit, information, estimate_weights(fit, sources))
  image <- information$covary(influence)
  if (length(sources) <= 50L) {
    return(crossprod(influence, image))
  }
  # For many columns a second solve is cheaper than the product.
  image <- shrink_columns(fit, fit$exposure, fit$shrink, image)
  as_estimate_changes(fit, information$solve(image))[sources, , drop = FALSE]
}

# The variances of all effects and shared coefficients, likewise scaled.
model_variances <- function(fit, information) {
  sources <- length(fit$theta) + seq_along(fit$estimable$shared)
  shared <- double()
  if (length(sources)) {
    shared <- diag(model_covariance(fit, information, sources))
  }
  keep <- 1 - fit$shrink
  effects <- keep^2 * information$diagonal()
  extra <- influence_corrections(fit, information)
  if (!is.null(extra$columns)) {
    image <- information$covary(extra$columns)
    across <- as_parameter_changes(extra$base(image))
    effects <- effects + rowSums(extra$amounts * (
      2 * keep * across + extra$amounts %*% crossprod(extra$columns, image)
    ))
  }
  list(effects = effects, shared = shared)
}

# The core's diagonal takes effect i to have the influence `base` e_i. Its true
# influence is 1 - shrink times that, plus `columns` times row i of `amounts`.
influence_corrections <- function(fit, information) {
  base <- information$solve
  columns <- amounts <- NULL
  if (!information$dense && length(fit$estimable$shared)) {
    weights <- as_working_weights(shared_weights(fit))
    shared <- information$solve(weights)
    covariance <- crossprod(weights, shared)
    scale <- tcrossprod(sqrt(diag(covariance)))
    scaled <- shared %*% (solve(covariance / scale, tol = 0) / scale)
    base <- function(v) information$solve(v) - scaled %*% crossprod(shared, v)
    columns <- shared
    amounts <- as_parameter_changes(scaled)
  }
  gauge <- gauge_parts(fit)
  if (!is.null(gauge$signs)) {
    means <- information$solve(as_working_weights(gauge$weights))
    columns <- cbind(columns, means)
    amounts <- cbind(amounts, -gauge$signs)
  }
  if (fit$shrink > 0) {
    parts <- shrink_parts(fit, fit$exposure)
    pull <- as_estimate_changes(fit, information$solve(parts$spread))
    if (!is.null(columns)) columns <- (1 - fit$shrink) * columns
    columns <- cbind(columns, parts$members)
    amounts <- cbind(amounts, fit$shrink * pull[seq_along(fit$theta), ])
  }
  list(base = base, columns = columns, amounts = amounts)
}
