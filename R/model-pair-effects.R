# A model with pair effects is its base model's parameters, the prior `weights`,
# and the `data` from which each pair's factors follow when they are needed.

# The chains of any dyads, which may be repeated or reversed.
pair_effect_chains <- function(model, dyads) {
  dyads <- as_stored(model, dyads)
  keys <- dyad_keys(model, dyads)
  first <- !duplicated(keys)
  distinct <- lapply(dyads, `[`, first)
  chain <- if (is_timed(model)) {
    average_chains(model, distinct, own_factors(model, distinct))
  } else {
    with_pair_factors(pair_record(model, model$data, distinct), model$weights)
  }
  if (all(first)) chain else lapply(chain, `[`, match(keys, keys[first]))
}

# The factors of distinct, stored dyads; NULL for a model without any.
own_factors <- function(model, dyads) {
  if (has_pair_effects(model)) {
    pair_factors(pair_record(model, model$data, dyads), model$weights)
  }
}

# Runs drawn with each pair's own odds. Pairs that were never tied form ties
# less readily than the base model says, so its draws, thinned, choose among
# those.
draw_pair_runs <- function(model, system, start) {
  points <- system$points
  as_nodes <- function(ties) {
    list(from = points$node[ties$from], to = points$node[ties$to])
  }
  held <- as_stored(model, as_nodes(start))
  listed <- Map(c, tied_dyads(model$data), held)
  drawn <- if (is_timed(model)) {
    cpp_draw_runs(system, start, NULL)
  } else {
    cpp_draw_totals(system, start, TRUE)
  }
  dyads <- Map(c, listed, as_stored(model, as_nodes(drawn)))
  keys <- dyad_keys(model, dyads)
  first <- which(!duplicated(keys))
  dyads <- lapply(dyads, `[`, first)
  own <- if (is_timed(model)) {
    own_factors(model, dyads)
  } else {
    chain <- pair_effect_chains(model, dyads)
    stays_off <- 1 - chain$p01
    list(
      -log(chain$p01 * chain$p10 / stays_off^2),
      -log((1 - chain$p10) / stays_off)
    )
  }
  runs <- cpp_draw_listed(
    stats::setNames(own, c("a", "g")),
    c(dyad_sums(model, model$theta, dyads), dyads),
    thinned = first > length(listed$from),
    before = if (!is.null(start)) keys[first] %in% dyad_keys(model, held),
    system
  )
  c(lapply(dyads, `[`, runs$from), runs[c("start", "end")])
}

# The totals of a time-varying model's forecasts of some distinct, stored dyads.
timed_scores <- function(model, network, dyads, sampling, lag) {
  factors <- own_factors(model, dyads)
  cpp_timed_scores(
    timed_dyads(model, dyads, sampling, factors),
    observed_spans(network, dyads),
    tied_spans(network, dyads), sampling$offset, lag
  )
}
