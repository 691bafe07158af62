#' Tidy tables of a fit
#'
#' Methods for the `tidy()`, `glance()` and `augment()` of the packages broom
#' and generics, through which modelsummary and texreg also read a fit.
#'
#' @inheritSection dynmaxent_model Reading alpha and beta
#' @param x A fit from [dynmaxent()].
#' @param conf.int Logical: whether to add confidence limits.
#' @param conf.level Number: their level.
#' @param type The kind of standard error; see [confint.dynmaxent()].
#' @param vcov Optional covariance matrix of the coefficients to use instead, or
#'   a function of the fit that gives one, as modelsummary passes. One of the
#'   fit's own gets the tests of its type, and any other the normal
#'   distribution.
#' @param scale `"model"`, or for a conditional fit `"log odds"`: those of a tie
#'   forming and lasting, as in [summary()][summary.dynmaxent].
#' @param ... Not used, with a warning: table packages pass their own.
#' @return Data frames, which are tibbles if that package is installed.
#' * `tidy()`: a row for each coefficient, with `term`, `estimate`, `std.error`,
#'   `statistic`, `p.value`, and perhaps `conf.low` and `conf.high`. Where
#'   tests and limits allow for a bias, the `corrected` estimate follows. The
#'   attribute `type` names the errors.
#' * `glance()`: one row, with `nodes`, `steps`, `density`, `persistence`, `df`,
#'   `logLik`, `AIC`, `BIC`, `nobs`, `converged`, and the kind of `likelihood`.
#'   Likelihoods of different kinds count the first and last step differently,
#'   and cannot be compared. So `AIC` and `BIC` are `NA` where the formulas
#'   themselves changed the kind, by time terms or by needing half ends.
#'   `AIC(fit, other)` puts such fits on one footing.
#' * `augment()`: a row for each node (if directed, for each `role` of it), with
#'   its attributes, its `degree` with `.fitted` and `.resid`, its `persisting`
#'   degree with `.fitted.persisting` and `.resid.persisting`, and its `.alpha`,
#'   `.beta` and `.status`.
#' @seealso [other-packages]
#' @examplesIf requireNamespace("generics", quietly = TRUE)
#' fit <- dynmaxent(office, alpha = ~department, beta = ~department)
#' generics::tidy(fit, conf.int = TRUE)
#' generics::glance(fit)
#' generics::augment(fit)
#' @name tidiers
NULL

# nolint start: object_name_linter. These are broom's names.

#' @rdname tidiers
#' @exportS3Method generics::tidy
tidy.dynmaxent <- function(x, conf.int = FALSE, conf.level = 0.95,
                           type = NULL, vcov = NULL, ..., scale = "model") {
  x <- as_fit(x)
  warn_dots_unused(...)
  tidied <- if (check_scale(x, scale) == "log odds") {
    tidy_log_odds(x, conf.int, conf.level, type, vcov)
  } else {
    tidy_coefficients(x, conf.int, conf.level, errors_or_given(x, type, vcov))
  }
  if (will_replace_colons(...)) {
    tidied$term <- names_without_colons(x, tidied$term)
  }
  tidied
}

#' @rdname tidiers
#' @exportS3Method generics::glance
glance.dynmaxent <- function(x, ...) {
  x <- as_fit(x)
  warn_dots_unused(...)
  log_lik <- stats::logLik(x)
  footing <- ensemble_of(x)$footing(x)
  comparable <- function(value) if (footing$usual) value else NA_real_
  # Table packages print integers without decimals.
  whole <- function(n) if (n <= .Machine$integer.max) as.integer(n) else n
  as_tidy(data.frame(
    nodes = node_count(x), steps = whole(x$steps),
    tie_summary(x)[c("density", "persistence")],
    df = (if (is_regularised(x)) identity else whole)(attr(log_lik, "df")),
    logLik = c(log_lik),
    AIC = comparable(stats::AIC(log_lik)),
    BIC = comparable(stats::BIC(log_lik)),
    nobs = whole(stats::nobs(x)), converged = x$converged,
    likelihood = footing$name
  ))
}

#' @rdname tidiers
#' @exportS3Method generics::augment
augment.dynmaxent <- function(x, ...) {
  x <- as_fit(x)
  warn_dots_unused(...)
  units <- seq_len(unit_count(x))
  left <- x$observed - x$expected
  columns <- c(unit_columns(x, units), list(
    degree = first_half(x$observed), .fitted = first_half(x$expected),
    .resid = first_half(left), persisting = second_half(x$observed),
    .fitted.persisting = second_half(x$expected),
    .resid.persisting = second_half(left), .alpha = unname(x$alpha),
    .beta = unname(x$beta), .status = x$status
  ))
  attributes <- frame_rows(x$nodes, rep_len(seq_len(node_count(x)), max(units)))
  columns <- append(columns, attributes[-1L], after = 1L)
  names(columns) <- rev(make.unique(rev(names(columns))))
  as_tidy(plain_frame(columns))
}

# nolint end

as_tidy <- function(table) {
  if (!requireNamespace("tibble", quietly = TRUE)) {
    return(table)
  }
  tibble::as_tibble(table)
}

tidy_coefficients <- function(x, intervals, level, errors) {
  table <- coefficient_table(x, errors)
  columns <- data.frame(
    term = as.character(rownames(table)), estimate = table[, 1L],
    std.error = table[, 2L], statistic = table[, 3L], p.value = table[, 4L],
    row.names = NULL
  )
  if (check_flag(intervals, "conf.int")) {
    check_fraction(level, "conf.level")
    sources <- coefficient_sources(x)
    limits <- wald_limits(x, sources, level, errors)
    limits <- unname(with_one_sided_limits(x, sources, level, limits))
    columns[c("conf.low", "conf.high")] <- list(limits[, 1L], limits[, 2L])
  }
  if (any(errors$bias != 0)) columns$corrected <- unname(table[, "Corrected"])
  structure(as_tidy(columns), type = errors$type)
}

tidy_log_odds <- function(fit, intervals, level, type, vcov) {
  if (!is.null(vcov)) {
    abort(
      "argument", "With `scale = \"log odds\"`, give `type` and not `vcov`."
    )
  }
  table <- with_errors(fit, type, log_odds_table)
  tests <- log_odds_matrix(table)
  columns <- data.frame(
    term = rownames(tests), estimate = tests[, 1L], std.error = tests[, 2L],
    statistic = tests[, 3L], p.value = tests[, 4L], row.names = NULL
  )
  if (check_flag(intervals, "conf.int")) {
    check_fraction(level, "conf.level")
    margin <- stats::qt((1 + level) / 2, table$df) * table$se
    columns[c("conf.low", "conf.high")] <-
      list(table$centre - margin, table$centre + margin)
  }
  if ("Corrected" %in% colnames(tests)) columns$corrected <- table$centre
  structure(as_tidy(columns), type = error_type(fit, type))
}
