# A unit is a node in a role: the nodes in order or, when directed, all senders
# and then all receivers.

# The statistics of each unit, from any of the three levels of detail.
unit_statistics <- function(x, totals = unit_totals(x)) {
  if (is.data.frame(x)) {
    return(table_statistics(x))
  }
  transitions <- observed_transitions(x$holes, x$steps)
  if (transitions < 1L) {
    abort(
      "input", "Persistence needs two consecutive observed steps, and these ",
      "data have ", if (x$steps == 1L) "only one step" else "no such pair",
      ". Use a shorter `step` or a longer period."
    )
  }
  c(
    list(
      nodes = x$nodes, kind = x$kind, mode = x$mode, steps = x$steps,
      holes = x$holes, transitions = transitions
    ),
    totals_as_statistics(totals, x$steps, transitions, is.null(x$holes))
  )
}

# What the statistics are made from; NULL for node moments.
unit_totals <- function(x) {
  if (inherits(x, "temporal_network")) {
    count_network(x, cpp_count_totals)
  } else if (inherits(x, "degree_series")) {
    series_totals(x)
  }
}

series_totals <- function(x) {
  counts <- series_counts(x)
  list(
    ties = colSums(counts$degree, na.rm = TRUE),
    persisting = colSums(counts$persisting, na.rm = TRUE),
    changes = colSums(tie_changes(counts), na.rm = TRUE)
  )
}

# The inverse of unit_statistics(). The attribute `details` keeps the whole
# list, so that table_statistics() can tell when the columns have been edited.
moments_from_units <- function(statistics) {
  steps <- statistics[["steps"]]
  transitions <- statistics[["transitions"]]
  if (is.null(transitions)) {
    transitions <- observed_transitions(statistics[["holes"]], steps)
  }
  details <- list(
    nodes = statistics[["nodes"]],
    kind = statistics[["kind"]],
    mode = statistics[["mode"]],
    steps = steps,
    holes = statistics[["holes"]],
    transitions = transitions,
    degree = as.numeric(statistics[["degree"]]),
    persisting = as.numeric(statistics[["persisting"]]),
    half_degree = statistics[["half_degree"]],
    wrapped = NULL
  )
  labels <- .subset2(details$nodes, "node")
  columns <- details[c("degree", "persisting")]
  if (has_two_roles(details)) {
    out <- seq_along(labels)
    columns <- list(
      degree_out = details$degree[out],
      degree_in = details$degree[-out],
      persisting_out = details$persisting[out],
      persisting_in = details$persisting[-out]
    )
  }
  moments <- plain_frame(c(list(node = labels), columns))
  attr(moments, "steps") <- steps
  attr(moments, "details") <- details
  class(moments) <- c("node_moments", "data.frame")
  moments
}
