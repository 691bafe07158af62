# The spells of a networkDynamic object.

# `edge` and `times` have an element for each spell of an edge; `activity` is
# what network_from_table() takes as `own`.
dynamic_times <- function(x, settings) {
  check_installed("networkDynamic", "to read a networkDynamic object")
  refuse_arguments(
    settings[c("time", "start", "end")], "a networkDynamic object"
  )
  spells <- stack_spells(
    networkDynamic::get.edge.activity(x)[network::valid.eids(x)]
  )
  presence <- stack_spells(networkDynamic::get.vertex.activity(x))
  period <- network::get.network.attribute(x, "net.obs.period")
  observation <- if (length(period$observations)) {
    stack_spells(lapply(period$observations, matrix, ncol = 2L))
  }
  timed <- list(
    edge = spells$owner,
    times = spells[c("start", "end")],
    activity = list(presence = presence, observation = observation)
  )
  if (is.null(settings$step) && identical(period$mode, "discrete") &&
    is_positive(period$time.increment)) {
    timed$defaults <- list(step = period$time.increment)
    first <- finite_range(observation$start)[1L]
    if (is.null(settings$origin) && is.finite(first)) {
      timed$defaults$origin <- first
    }
    timed$notes <- "No `step` given: using the object's time increment."
  }
  timed
}

# `spells` has, for each owner, a matrix of onsets and termini, or NULL.
stack_spells <- function(spells) {
  stacked <- do.call(rbind, c(list(matrix(0, 0L, 2L)), spells))
  owner <- rep(seq_along(spells), lengths(spells) %/% 2L)
  # The package writes "never active" as a spell from Inf to Inf.
  real <- stacked[, 1L] < Inf
  list(owner = owner[real], start = stacked[real, 1L], end = stacked[real, 2L])
}
