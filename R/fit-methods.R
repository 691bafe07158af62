#' Extract from a fit
#'
#' @inheritSection dynmaxent_model Signs
#' @param object,fit A fit from [dynmaxent()].
#' @param type The kind of standard error; see [confint.dynmaxent()].
#' @param ... Not used.
#' @return
#' * `node_effects()`: a data frame with a row for each node: `node`, `alpha`,
#'   `beta`, `se_alpha`, `se_beta`, the observed `degree` and `persisting`,
#'   `fitted_degree`, `fitted_persisting`, and `status` as described in
#'   [dynmaxent()]. In a directed fit each column comes with the suffixes `_out`
#'   and `_in`, and `status` is the first of the two that is not regular. A
#'   bipartite fit also has each node's `mode`, 1 or 2.
#' * `coef()`: all alphas, then all betas, named `alpha[label]` and
#'   `beta[label]`, or `alpha_out[label]`, `alpha_in[label]` and so on. For an
#'   attribute term the label is that of the column.
#' * `fitted()`: the expected [node_moments()]; `residuals()`: a data frame of
#'   the observed less the expected.
#' * `logLik()`: the log-likelihood, exact for the periodic and open ensembles
#'   and up to end effects for the stationary one. Its degrees of freedom count
#'   infinite coefficients, but not undefined or aliased ones.
#' * `nobs()`: the number of dyads times steps, or under half ends the number
#'   of observed dyad transitions. [BIC()] uses it.
#' @examples
#' fit <- dynmaxent(office)
#' head(node_effects(fit))
#' head(coef(fit))
#' AIC(fit)
#' @export
node_effects <- function(fit, type = "finite") {
  check_fit(fit)
  effects_table(fit, standard_errors(fit, type)$se)
}

effects_table <- function(fit, se) {
  se <- se[seq_along(fit$theta)]
  table <- role_table(fit, list(
    alpha = unname(fit$alpha), beta = unname(fit$beta),
    se_alpha = first_half(se), se_beta = second_half(se),
    degree = first_half(fit$observed), persisting = second_half(fit$observed),
    fitted_degree = first_half(fit$expected),
    fitted_persisting = second_half(fit$expected), status = fit$status
  ))
  table$mode <- fit$mode
  if (fit$kind == "directed") {
    table$status <- ifelse(
      table$status_out == "regular", table$status_in, table$status_out
    )
  }
  table
}

#' @rdname node_effects
#' @export
coef.dynmaxent <- function(object, ...) {
  check_dots_empty(...)
  stats::setNames(
    all_estimates(object)[coefficient_sources(object)],
    coefficient_names(object)
  )
}

#' @rdname node_effects
#' @export
fitted.dynmaxent <- function(object, ...) {
  check_dots_empty(...)
  as_node_moments(object, object$expected, object$steps)
}

#' @rdname node_effects
#' @export
residuals.dynmaxent <- function(object, ...) {
  check_dots_empty(...)
  left <- object$observed - object$expected
  role_table(
    object, list(degree = first_half(left), persisting = second_half(left))
  )
}

#' @rdname node_effects
#' @export
logLik.dynmaxent <- function(object, ...) {
  check_dots_empty(...)
  check_finite_steps(object, "A likelihood")
  structure(
    log_likelihood(object),
    df = parameter_count(object), nobs = stats::nobs(object), class = "logLik"
  )
}

log_likelihood <- function(fit) {
  machine <- new_machine(fit$control, "Likelihood")
  -sample_length(fit$sampling) *
    objective(fit, fit$theta, fit$observed, fit$sampling, machine)
}

check_finite_steps <- function(fit, what) {
  if (is.infinite(fit$steps)) {
    abort(
      "needs_more_detail", what, " needs the number of steps, which is Inf ",
      "here. Give it to `node_moments()` or `expected_moments()`."
    )
  }
}

#' @rdname node_effects
#' @importFrom stats nobs
#' @export
nobs.dynmaxent <- function(object, ...) {
  # Functions in stats pass `use.fallback` to any method.
  if (!identical(...names(), "use.fallback")) check_dots_empty(...)
  round(sample_length(object$sampling) * sum(object$exposure) / 2)
}

#' Refit with changes
#'
#' Fits again with some arguments changed. The data come from the fit itself,
#' so they need not still be in the workspace.
#'
#' @param object A fit from [dynmaxent()].
#' @param x,alpha,beta,ensemble,shrink,control As in [dynmaxent()]; by default
#'   as in `object`. A dot in a formula stands for the old formula.
#' @param ... Not used.
#' @return A new fit.
#' @examples
#' fit <- dynmaxent(office, beta = ~1)
#' update(fit, beta = ~ . + department)
#' @export
update.dynmaxent <- function(object, ..., x = object$data, alpha = NULL,
                             beta = NULL, ensemble = object$ensemble,
                             shrink = NULL, control = object$control) {
  check_dots_empty(...)
  changed <- function(new, term) {
    if (is.null(new)) {
      return(term$formula)
    }
    if (!inherits(new, "formula") || !"." %in% all.vars(new)) {
      return(new)
    }
    stats::update.formula(term$formula, new)
  }
  if (is.null(shrink)) {
    shrink <- if (is.null(object$shrink_losses)) object$shrink else "cv"
  }
  fit <- dynmaxent(
    x, changed(alpha, object$terms$alpha), changed(beta, object$terms$beta),
    ensemble, shrink, control
  )
  given <- as.list(match.call())[-1L]
  given$object <- NULL
  fit$call <- object$call
  fit$call[names(given)] <- given
  fit
}
