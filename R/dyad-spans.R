# Spans of steps that belong to numbered dyads: lists of `dyad`, `start` and
# `end`, sorted in that order.

dyad_keys <- function(x, dyads) {
  dyads$from * as.double(node_count(x)) + dyads$to
}

# The dyads in the orientation that runs have.
as_stored <- function(x, dyads) {
  switch(x$kind,
    directed = dyads,
    bipartite = orient_by_mode(dyads, x$mode),
    list(from = pmin(dyads$from, dyads$to), to = pmax(dyads$from, dyads$to))
  )
}

# The dyads that hold a tie at some step.
tied_dyads <- function(network) {
  first <- !duplicated(dyad_keys(network, network$runs))
  list(from = network$runs$from[first], to = network$runs$to[first])
}

# When each of some distinct, stored dyads is tied.
tied_spans <- function(network, dyads) {
  runs <- network$runs
  dyad <- match(dyad_keys(network, runs), dyad_keys(network, dyads))
  rows <- order(dyad, na.last = NA)
  list(dyad = dyad[rows], start = runs$start[rows], end = runs$end[rows])
}

# When each is observed.
observed_spans <- function(network, dyads) {
  count <- length(dyads$from)
  whole <- list(start = rep(1L, count), end = rep(network$steps, count))
  if (is.null(network$holes)) {
    return(c(list(dyad = seq_len(count)), whole))
  }
  network$runs <- merge_spans(
    c(dyads, whole), network$steps, network$kind != "undirected", network$holes
  )
  tied_spans(network, dyads)
}

# When each is observed for at least two steps running.
transition_spans <- function(network, dyads) {
  seen <- observed_spans(network, dyads)
  lapply(seen, `[`, seen$end > seen$start)
}

sum_by_dyad <- function(values, spans, count) {
  sums <- double(count)
  sums[unique(spans$dyad)] <- rowsum(values, spans$dyad)
  sums
}

# For each span of `first`, the steps in it that `second` covers `lag` later.
lagged_overlap <- function(first, second, lag, steps) {
  # The dyads are laid end to end on one line, far enough apart.
  on_line <- function(dyad, step) dyad * (steps + lag + 1) + step
  start <- on_line(second$dyad, second$start)
  lengths <- span_lengths(second)
  before <- cumsum(c(0, lengths))
  covered <- function(step) {
    at <- on_line(first$dyad, step + as.double(lag))
    span <- findInterval(at, start) + 1L
    before[span] - pmax(c(0, start + lengths - 1)[span] - at, 0)
  }
  covered(first$end) - covered(first$start - 1L)
}

# For each dyad, the end of its last span; 0 if it has none.
last_steps <- function(spans, count) {
  replace(integer(count), spans$dyad, spans$end)
}

# The number of ties, and of ties that last to the next step, at each step.
ties_over_time <- function(data) {
  check_size(
    64 * data$steps, paste("A count at each of", count_of(data$steps, "step")),
    "Use a longer `step` or a shorter `window()`."
  )
  if (inherits(data, "degree_series")) {
    counts <- lapply(
      unit_series(data), function(m) rowSums(m, na.rm = TRUE) / 2
    )
  } else {
    standing <- function(end, steps) {
      cumsum(tabulate(data$runs$start, steps) - tabulate(end + 1L, steps))
    }
    counts <- list(
      degree = standing(data$runs$end, data$steps),
      persisting = standing(data$runs$end - 1L, data$steps - 1L)
    )
  }
  seen <- transition_steps(data)
  counts$persisting[!seq_along(counts$persisting) %in% seen] <- NA
  if (!is.null(data$holes)) counts$degree[span_steps(data$holes$steps)] <- NA
  list(ties = counts$degree, persisting = counts$persisting)
}
