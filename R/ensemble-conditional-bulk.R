# One-step forecasts of the conditional ensemble for networks with too many
# dyads to list.

# As untied_forecasts() gives them, from the `sampling` of the next transition.
# `chances` has the `listed` dyads' there, and in the long run.
unlisted_forecasts <- function(model, sampling, listed, chances, absent, top) {
  all <- panel_degrees(model, sampling, 1L)[[1L]]
  ends <- c(listed$from, receiving_unit(model, listed$to))
  counted <- vapply(
    list(chances$next_step, chances$next_step^2, chances$long_run),
    function(values) {
      values[is.na(values)] <- 0
      cpp_group_sums(rep(values, 2L), ends, unit_count(model))
    },
    double(unit_count(model))
  )
  sums <- cbind(
    all$expected, all$expected - all$variance, long_run_degrees(model, absent)
  )
  found <- cpp_panel_likeliest(
    panel_system(model, model$theta, sampling), top
  )
  list(
    sums = pmax(sums - counted, 0),
    dyads = list_rows(
      found, !dyad_keys(model, found) %in% dyad_keys(model, listed)
    )
  )
}

# A unit's mean chance of a tie at the fitted steps, times the partners that it
# has now. With holes or absent nodes, that is only close to a sum over dyads.
long_run_degrees <- function(model, absent) {
  runtime <- new_runtime(model_control(model), "Forecasting")
  sampling <- model$sampling
  fitted <- if (is_fit(model)) model$expected else from_core_moments(
    model_sums(model, model$theta, sampling, runtime)$moments, sampling
  )
  now <- new_sampling(
    model, 2L, half_ends = TRUE, holes = transition_holes(model, absent)
  )
  exposure <- unit_exposure(model, sampling, runtime)
  first_half(fitted) * unit_exposure(model, now, runtime) /
    ifelse(exposure > 0, exposure, 1)
}
