#' Covariance and confidence intervals
#'
#' `vcov()` gives the covariance of a fit's coefficients, and `confint()` their
#' intervals. There are five types of error, which make different assumptions.
#' `vignette("errors")` shows when to use each.
#'
#' @section Which type:
#' The default is `"cluster"` for shared coefficients, which are those of
#' intercepts, attributes, and pair and time terms. It is `"finite"` for the
#' coefficients of single nodes and single steps.
#' * `"cluster"` allows for nodes and pairs that differ in ways the formulas
#'   omit, and for reciprocity. It is a sandwich with nodes and pairs as the
#'   clusters, corrected for leverage, and its intervals use a t distribution
#'   whose degrees of freedom follow how many nodes and pairs a coefficient
#'   rests on. One that rests on a single node, or very few pairs, gets `NA`.
#'   Nodes' own coefficients have no clusters, and keep their `"finite"` errors.
#'   For `season()`, `trend()` and `timecov()` it also allows for surges that
#'   all dyads share, by taking the steps as the replicates. On long series,
#'   errors of `each_step()` are computed only for the `parm` that are asked
#'   for.
#' * `"finite"` uses the exact covariance of the statistics at the observed
#'   number of steps. It is right from two steps on, if the model holds. For
#'   shared coefficients on real data it is usually far too small.
#' * `"asymptotic"` is the published large-sample covariance. It is too small
#'   when ties last for a good part of the series. In the periodic, open and
#'   conditional ensembles it equals `"finite"`.
#' * `"robust"` does not assume the model's dynamics. It estimates the long-run
#'   covariance of the degree series from their slowest cosine components, so
#'   it allows for rhythms, bursts and dependence between nodes, and its
#'   intervals use a t distribution. It does not allow for differences that
#'   last, nor for a swing slower than the whole series. It is refused for a fit
#'   with `(1 | node)`, with time terms or of the conditional ensemble, and for
#'   node moments. It is also refused unless there are at least 51 steps, and
#'   ten times as many as the degrees keep their level, or twenty times if the
#'   nodes swing together.
#' * `"bootstrap"` simulates from the fit and refits, and gives percentile
#'   intervals. An infinite replicate counts in its tail, and an undefined one
#'   against both, so a limit can be infinite. It runs on a `future` plan if
#'   one is set.
#'
#' @section Bias:
#' Beside `~node`, shared coefficients are biased where each node has few ties.
#' [coef()] still solves the moment equations. If the bias of a pair or time
#' coefficient, or of the value that the attributes give a node, exceeds a
#' quarter of its standard error, intervals and tests are centred on estimates
#' that are corrected to second order, which `summary()` shows. The bootstrap's
#' limits are corrected by its own replicates.
#'
#' @section Infinite coefficients:
#' These have no standard error. Where the data bound one from one side, as for
#' a node that never persists, `confint()` gives that limit under every `type`:
#' the value at which the observed data are `(1 - level) / 2` times as likely
#' as under the fit, with the node's other parameter re-estimated. Otherwise
#' the interval is the whole line.
#'
#' @inheritSection dynmaxent_model Reading alpha and beta
#' @param object A fit from [dynmaxent()].
#' @param parm Names or positions of coefficients; all by default.
#' @param type `"cluster"`, `"finite"`, `"asymptotic"`, `"robust"` or, for
#'   `confint()`, `"bootstrap"`. `NULL` takes the default described below.
#' @param complete Logical: whether to keep the coefficients that are `NA`.
#' @param level Number: the confidence level.
#' @param replications Whole number of bootstrap replications.
#' @param seed Optional seed for the bootstrap, as in [stats::simulate()].
#' @param ... Not used.
#' @return `vcov()` gives a matrix, with `NA` for coefficients that have no
#'   standard error; one that would not fit in memory is refused. `confint()`
#'   gives a matrix with the two limits. After a bootstrap its attribute
#'   `non_finite` counts each coefficient's infinite or undefined replicates.
#'   If the simulations of a conditional fit drift from the data's density, a
#'   warning and the attribute `notes` say so.
#' @references
#' For `"asymptotic"`: Garlaschelli, D., Mandjes, M., Pijpers, F. P. and Wang,
#' J. Analysis of a maximum-entropy based estimator for dynamic random graph
#' models. Manuscript.
#'
#' For `"cluster"`: MacKinnon, J. G. and White, H. (1985). Some
#' heteroskedasticity-consistent covariance matrix estimators with improved
#' finite sample properties. *Journal of Econometrics* 29, 305-325; and Bell, R.
#' M. and McCaffrey, D. F. (2002). Bias reduction in standard errors for linear
#' regression with multi-stage samples. *Survey Methodology* 28, 169-181.
#'
#' For `"robust"`: Lazarus, E., Lewis, D. J., Stock, J. H. and Watson, M. W.
#' (2018). HAR inference: recommendations for practice. *Journal of Business &
#' Economic Statistics* 36, 541-559.
#'
#' For `"bootstrap"`: Davison, A. C. and Hinkley, D. V. (1997). *Bootstrap
#' Methods and Their Application*. Cambridge University Press.
#' @examples
#' fit <- dynmaxent(office)
#' vcov(fit, parm = 1:3)
#' confint(fit, parm = 1:3)
#' confint(fit, parm = 1:3, type = "robust")
#' @export
confint.dynmaxent <- function(object, parm = NULL, level = 0.95,
                              type = NULL, replications = 999, seed = NULL,
                              ...) {
  object <- as_fit(object)
  check_dots_empty(...)
  check_fraction(level, "level")
  type <- error_type(object, type, c(covariance_types, "bootstrap"))
  names <- coefficient_names(object)
  index <- select_coefficients(names, parm)
  sources <- coefficient_sources(object)[index]
  limits <- if (type == "bootstrap") {
    bootstrap_limits(object, sources, level, replications, seed)
  } else {
    errors <- with_errors(object, type, function(errors) {
      with_step_errors(errors, if (!is.null(parm)) sources)
    }, effects = !are_pooled(object, sources))
    wald_limits(object, sources, level, errors)
  }
  if (!is.null(attr(limits, "notes"))) warn("drift", attr(limits, "notes"))
  if (object$shrink > 0) inform("shrunken", shrunken_intervals)
  limits <- with_one_sided_limits(object, sources, level, limits)
  dimnames(limits) <- list(names[index], limit_names(level))
  limits
}

#' @rdname confint.dynmaxent
#' @export
vcov.dynmaxent <- function(object, type = NULL, parm = NULL, complete = TRUE,
                           ...) {
  object <- as_fit(object)
  check_dots_empty(...)
  type <- error_type(object, type)
  names <- coefficient_names(object)
  index <- select_coefficients(names, parm)
  if (!check_flag(complete, "complete")) {
    index <- index[!is.na(stats::coef(object)[index])]
  }
  sources <- coefficient_sources(object)[index]
  check_size(
    48 * length(index) * max(length(index), length(object$theta)),
    paste("The covariance of", count_of(length(index), "coefficient")),
    "Choose a block with `parm`; `node_effects()` has all standard errors."
  )
  known <- which(all_estimable(object)[sources])
  covariance <- matrix(
    NA_real_, length(index), length(index),
    dimnames = list(names[index], names[index])
  )
  if (length(known)) {
    covariance[known, known] <- with_errors(
      object, type, function(errors) errors$covariance(sources[known]),
      effects = !are_pooled(object, sources[known])
    )
  }
  covariance
}

are_pooled <- function(fit, sources) {
  all(sources %in% c(effect_count(fit) + which(is_pooled(fit)), NA))
}
