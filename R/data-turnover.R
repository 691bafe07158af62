# How many ties formed, lasted and ended, as counted and with no model.

# For each unit, the ties seen to have `lasted` a step and to have `ended`; and
# over all dyads those `formed`, with the `variance` of formed less ended if
# time could as well run backwards. NULL where the data do not tell the two
# apart.
tie_turnover <- function(data, totals = unit_totals(data)) {
  if (inherits(data, "degree_series") && !has_partial_holes(data$holes)) {
    return(series_turnover(data))
  }
  if (!inherits(data, "temporal_network")) {
    return(NULL)
  }
  variance <- if (is.null(data$holes)) {
    2 * nrow(data$runs) - sum(totals$changes) / 2 - sum(totals$wrapping)
  } else {
    sum(
      combined_counts(
        data, function(dyads) dyads$changes - 2 * dyads$endings
      )$values^2
    )
  }
  list(
    lasted = totals$persisting, ended = totals$endings,
    formed = sum(totals$changes - totals$endings) / 2, variance = variance
  )
}

series_turnover <- function(series) {
  counts <- series_counts(series)
  lost <- function(step) {
    counts$degree[-step, , drop = FALSE] - counts$persisting
  }
  ended <- colSums(lost(series$steps), na.rm = TRUE)
  formed <- sum(colSums(lost(1L), na.rm = TRUE)) / 2
  seen <- other_steps(series$holes$steps, series$steps)
  at_ends <- sum(
    rowSums(counts$degree[c(seen$start, seen$end), , drop = FALSE])
  ) / 2
  list(
    lasted = colSums(counts$persisting, na.rm = TRUE), ended = ended,
    formed = formed, variance = min(at_ends, formed + sum(ended) / 2)
  )
}

drift_ratio <- 1.2

# Whether a sign test tells formations from endings at the 1% level, and the one
# outnumbers the other by enough to matter.
is_drifting <- function(turnover) {
  counts <- c(turnover$formed, sum(turnover$ended) / 2)
  !is.null(turnover) && max(counts) > drift_ratio * min(counts) &&
    abs(diff(counts)) - 1 > stats::qnorm(0.995) * sqrt(turnover$variance)
}

# FALSE if the units' totals show that formations and endings balance.
may_be_drifting <- function(totals) {
  if (is.null(totals$endings)) {
    return(TRUE)
  }
  counts <- c(sum(totals$changes - totals$endings), sum(totals$endings))
  max(counts) > drift_ratio * min(counts)
}
