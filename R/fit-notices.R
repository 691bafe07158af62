# What a fit has to tell: at most one message and one warning.

announce_fit <- function(fit, totals) {
  turnover <- if (!follows_drift(fit) && may_be_drifting(totals)) {
    tie_turnover(fit$data, totals)
  }
  if (is_plain_fit(fit) && !is_drifting(turnover)) {
    return(invisible())
  }
  notes <- fit_notes(fit)
  if (length(notes)) inform("fit_note", paste(notes, collapse = " "))
  cautions <- fit_cautions(fit, turnover)
  if (length(cautions)) warn(names(cautions), paste(cautions, collapse = " "))
}

follows_drift <- function(fit) {
  has_time_term(fit, c("each_step", "trend", "timecov"))
}

is_plain_fit <- function(fit) {
  fit$converged && !fit$sampling$half_ends && !any(is_shared(fit)) &&
    is.null(fit$spread) && all(fit$status == "regular")
}

# The names of the shared coefficients that are `absorbed` by others, that are
# infinite because a block of dyads is `untied` or has ties that are `brief`,
# and that are otherwise `diverging` or left `open`.
odd_coefficients <- function(fit) {
  names <- unlist(Map(shared_names, fit$terms, names(fit$terms), list(fit)))
  kept <- unlist(
    lapply(fit$terms, function(term) c(term$kept, term$feature_kept))
  )
  estimates <- unlist(fit$shared)
  features <- matrix(is.infinite(feature_part(fit, fit$theta)), ncol = 2L)
  exact <- unlist(Map(function(term, part) {
    limit <- part * features[kept_features(term), part]
    limit[
      length(limit) - length(term$time_limit) + which(term$time_limit != 0)
    ] <- 3L
    c(integer(sum(term$kept)), limit)
  }, fit$terms, 1:2))
  list(
    absorbed = names[!kept & !is_idle(fit)], untied = names[kept][exact == 1L],
    brief = names[kept][exact == 2L & is.infinite(estimates)],
    diverging = names[kept][exact == 0L & is.infinite(estimates)],
    open = names[kept][is.finite(estimates) & !fit$estimable$shared]
  )
}

# For each shared column, whether it is a time term's and is NA for lack of ties
# or of observed steps, which needs no note of its own.
is_idle <- function(fit) {
  unlist(Map(function(term, part) {
    timed <- term$features - pair_feature_count(fit)
    idle <- timed > 0L
    idle[idle] <- time_of(fit)$counts[timed[idle], part] == 0 &
      fit$pairs$sign[term$features[idle]] == 1 | timed[idle] ==
        time_of(fit)$ends
    c(logical(length(term$names)), idle)
  }, fit$terms, 1:2), use.names = FALSE)
}

time_notes <- function(fit) {
  time <- time_of(fit)
  if (isTRUE(time$drawn)) {
    return(paste(
      "Steps without ties, or without some kind of change, are drawn toward",
      "the average, so that nothing is ruled out."
    ))
  }
  if (!any(time$limits)) {
    return(NULL)
  }
  span <- time$span
  found <- ruled_out(
    fit, time_columns(time, span$offset + seq_len(span$steps)), span$steps
  )
  found[found[, "ties"], -1L] <- FALSE
  found[spanned_steps(span$holes), ] <- FALSE
  counts <- colSums(found)
  parts <- c(paste(
    c("no ties", "none lasting", "none ending", "none forming"), "at",
    vapply(counts, count_of, "", "step")
  )[counts > 0], if (any(time$limits[time$ends, ])) "no ties at the ends")
  paste0("Infinite time coefficients: ", paste(parts, collapse = ", "), ".")
}

# "x and y are ...", or NULL for no names.
describe_coefficients <- function(names, ...) {
  if (length(names)) {
    paste0(some_of(names), if (length(names) > 1L) " are " else " is ", ...)
  }
}

# "3 nodes are frozen ("a", "b", "c")", for each status that occurs.
describe_statuses <- function(fit, phrases) {
  found <- intersect(names(phrases), fit$status)
  vapply(found, function(status) {
    labels <- unique(unit_labels(fit)[fit$status == status])
    paste0(
      count_of(length(labels), "node"), " ",
      phrases[[status]][min(length(labels), 2L)],
      if (has_two_roles(fit)) " in some role", " (", some_of(labels), ")"
    )
  }, "")
}

fit_notes <- function(fit) {
  exact <- describe_statuses(fit, list(
    isolated = c("is isolated", "are isolated"),
    `never persisting` = c("never persists", "never persist"),
    unobserved = paste(c("is", "are"), "never observed twice in a row")
  ))
  outcome <- c(
    isolated = "alpha is Inf", `never persisting` = "beta is Inf",
    unobserved = "nothing is known"
  )
  odd <- odd_coefficients(fit)
  c(
    sprintf("%s, so %s.", exact, outcome[names(exact)]),
    describe_coefficients(
      odd$absorbed, "NA: absorbed by other terms, or nearly so, or held by no ",
      "observed pair."
    ),
    spread_notes(fit), time_notes(fit),
    describe_coefficients(odd$untied, "infinite: those pairs have no ties."),
    describe_coefficients(
      odd$brief, "infinite: no tie of those pairs lasts a step."
    ),
    if (fit$sampling$half_ends && is.null(fit$sampling$holes)) {
      paste(
        "End effects put the statistics out of reach, so the first and last",
        "step count half (half ends)."
      )
    }
  )
}

fit_cautions <- function(fit, turnover) {
  odd <- odd_coefficients(fit)
  is_or_are <- c("is", "are")
  diverging <- describe_statuses(fit, list(
    frozen = paste(is_or_are, "frozen"),
    saturated = paste(is_or_are, "saturated"),
    `jointly degenerate` = paste(is_or_are, "jointly degenerate")
  ))
  diverging <- c(diverging, describe_coefficients(odd$diverging, "diverging"))
  open <- c(
    describe_statuses(
      fit, list(unidentified = paste(is_or_are, "unidentified"))
    ),
    describe_coefficients(odd$open, "unidentified")
  )
  residual <- format(fit$residual, digits = 2L)
  c(
    degenerate = if (length(diverging)) {
      paste0(
        "No finite estimate exists: ", paste(diverging, collapse = "; "),
        ". Diverging parameters are reported as infinite",
        if (fit$converged) paste("; the limit was reached to", residual),
        if (all(random_parameters(fit$terms))) {
          ". A shared term has no ties, or only ties: drop it, or merge levels."
        } else if (fit$shrink == 0 && !all(fit$status == fit$status[1L])) {
          ". For finite ones use `(1 | node)` in both formulas, or `shrink`."
        } else {
          paste(
            ". `(1 | node)` or `shrink` gives finite estimates unless the mean",
            "over nodes is degenerate too; then use other steps or a longer",
            "period."
          )
        }
      )
    },
    unidentified = if (length(open)) {
      paste0(
        paste(open, collapse = "; "), ": the data fix only sums of their ",
        "parameters, so the values ",
        "shown are one solution of many, with no standard error."
      )
    },
    drift = if (!follows_drift(fit) && is_drifting(turnover)) {
      paste0(
        "The network is not stationary: ", count_of(turnover$formed, "tie"),
        " formed and ", format_count(sum(turnover$ended) / 2), " ended, where ",
        "this model forms as many as it ends. Its rates and durations are ",
        "averages that may hold at no time. Add `each_step()` or `trend()` to ",
        "both formulas, or follow the change with `rolling_fit()`."
      )
    },
    unsettled = if (isFALSE(fit$spread$settled)) {
      "The spread of the random effects did not settle, and is approximate."
    },
    not_converged = if (!fit$converged) {
      paste0(
        "The fit did not converge: its residual is ", residual, " after ",
        count_of(fit$iterations, "iteration"), ", above the tolerance of ",
        format(fit$tolerance), ". ",
        if (fit$iterations >= fit$control$max_iterations) {
          "Raise `max_iterations` in `dynmaxent_control()`."
        } else {
          "Double precision allows no better."
        }
      )
    }
  )
}
