# Spans of steps that belong to numbered dyads: lists of `dyad`, `start` and
# `end`, sorted in that order.

# The dyads that hold a tie at some step.
tied_dyads <- function(network) {
  first <- opens_dyad(network$runs)
  list(from = network$runs$from[first], to = network$runs$to[first])
}

opens_dyad <- function(runs) {
  before <- function(nodes) c(0L, nodes)[seq_along(nodes)]
  runs$from != before(runs$from) | runs$to != before(runs$to)
}

# The same as `tied_spans(network, tied_dyads(network))`.
own_spans <- function(network) {
  runs <- network$runs
  list(dyad = cumsum(opens_dyad(runs)), start = runs$start, end = runs$end)
}

# When each of some distinct, stored dyads is tied.
tied_spans <- function(network, dyads) {
  runs <- network$runs
  if (!length(runs$from)) {
    return(own_spans(network))
  }
  dyad <- match(dyad_keys(network, runs), dyad_keys(network, dyads))
  rows <- order(dyad, na.last = NA)
  list(dyad = dyad[rows], start = runs$start[rows], end = runs$end[rows])
}

# When each is observed, for at least `shortest` steps running.
observed_spans <- function(network, dyads, shortest = 1L) {
  cpp_observed_spans(dyads$from, dyads$to, list(
    steps = network$steps, kind = network$kind, holes = network$holes,
    nodes = node_count(network)
  ), shortest)
}

# When each is observed at transitions.
transition_spans <- function(network, dyads) {
  observed_spans(network, dyads, shortest = 2L)
}

sum_by_dyad <- function(values, spans, count) {
  cpp_group_sums(values, spans$dyad, count)
}

# For each dyad, the end of its last span; 0 if it has none.
last_steps <- function(spans, count) {
  replace(integer(count), spans$dyad, spans$end)
}
