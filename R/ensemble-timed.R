# The open ensemble with terms that vary with the step, so that a dyad's chances
# change over time. Users see it as "open".
#
# A model's `timing` has the `axis` and the number of `steps` of the data that
# its terms were read on, and the step feature for the `ends` of observed
# stretches, or 0. A problem adds to it; see ensemble-timed-limits.R.
timed_ensemble <- function() {
  derived_ensemble(
    open_ensemble(),
    takes = c("node", "pair", "step"), needs = "steps",
    compares_with = c("open", "stationary"), steady = "stationary",
    unable = c(timed_inabilities, hold = nothing_to_hold),
    specify = specify_timed, check = check_timed, pose = pose_timed,
    means = function(statistics, sampling) {
      c(statistics$tie_total / sample_length(sampling), statistics$persisting)
    },
    out_of_reach = function(solution, sampling) FALSE,
    adjust_target = with_steps_drawn_in, resolve = resolve_time,
    adjust_start = with_time_contrasts,
    step_shares = function(x) x$timing$shares,
    step_means = function(x, sampling) {
      t(t(x$timing$counts) / c(sample_length(sampling), sampling$transitions))
    },
    step_scores = step_scores,
    observations = function(fit) sum(dyads_by_step(fit, fit$timing$span)[, 1L]),
    align = function(fits) lapply(fits, with_free_ends),
    footing = function(fit) list(name = "open, with time terms", usual = FALSE),
    chains = average_chains, course = timed_course,
    typical = function(x, fit) timed_sampling(x, averaged_span(x$timing$span)),
    rates_over_time = rates_over_time, level_rates = level_rates,
    tie_tests = timed_tie_tests,
    transitions = weighted_transitions,
    coarse_counts = function(counts) lapply(counts, signif, 3L),
    with_factors = function(model, dyads, chain, factors) {
      average_chains(model, dyads, factors)
    },
    simulation = timed_simulation,
    rough_sampling = function(model, sampling) sampling,
    draw_tied = function(system, start) cpp_draw_runs(system, start, NULL),
    own_laws = own_factors,
    with_settled_limits = function(fit) {
      fit$timing$drawn_in <- fit$timing$drawn
      fit
    },
    describe = function(fit) "open (as time terms imply)",
    notes = timed_notes, rhythm_remedy = timed_rhythm_remedy
  )
}

timed_inabilities <- local({
  needs_steady <- function(what, remedy) {
    paste(
      what, "a law that does not change over time, and this model has time",
      "terms.", remedy
    )
  }
  list(
    other_ensemble = paste(
      "Time terms make the law change from step to step, so it has neither an",
      "equilibrium nor a last step that leads into the first, as the",
      "stationary and periodic ensembles need. Leave out `ensemble`, or give",
      "\"open\"."
    ),
    constant_chances = needs_steady(
      "An autocovariance needs", "`edge_dynamics()` gives average chances."
    ),
    other_steps = needs_steady(
      "Another number of `steps` needs",
      "Leave out `steps`, or use `simulate()`."
    ),
    robust = needs_steady(
      "Robust errors take degrees to swing about",
      "The default allows for surges in the errors of those terms."
    ),
    recovery = needs_steady(
      "A study at any length needs",
      "`confint(fit, type = \"bootstrap\")` refits simulations of its steps."
    ),
    totals = needs_steady("Drawing a dyad's totals alone needs", ""),
    bulk = "the model has time terms"
  )
})

check_timed <- function(statistics, control) {
  if (control$engine == "fast" && has_partial_holes(statistics$holes)) {
    abort(
      "unsupported", "With time terms, the fast engine allows no absent nodes ",
      "or missing dyads. Use `engine = \"auto\"`."
    )
  }
}

# Scales the terms of steps, and adds the one for the ends.
specify_timed <- function(read, statistics) {
  constant <- constant_parameters(read)
  for (k in which(vapply(read$terms, `[[`, "", "varies") == "step")) {
    users <- formulas_using(read, k)
    read$terms[[k]] <- with_step_scale(
      read$terms[[k]], statistics, all(constant[users])
    )
  }
  # Free ends are thin only if ties have memory, and a level for each step fills
  # shared ones.
  uneven <- has_partial_holes(statistics$holes)
  memory <- read$design$beta$own ||
    length(unlist(lapply(formula_terms(read, "beta"), `[[`, "columns"))) > 0L
  stepwise <- length(terms_with(formula_terms(read, "alpha"), "stepwise")) > 0L
  ends <- memory && (!stepwise || uneven)
  if (ends) {
    read$terms <- c(read$terms, list(ends_term()))
    read$design$alpha$terms <- c(read$design$alpha$terms, length(read$terms))
  }
  columns <- lapply(terms_varying(read, "step"), `[[`, "columns")
  read$timing <- list(
    axis = statistics$by_step$axis, steps = statistics$steps,
    ends = ends * sum(lengths(columns)),
    # An isolated node of its own can leave no way to have ties at its ends.
    drawn_in = has_random_terms(read$design) &&
      !(read$design$alpha$own && uneven)
  )
  read
}

# A number is centred on its mean over the ties, where a constant can make up
# for that, and scaled as a pair term is.
with_step_scale <- function(term, statistics, centred) {
  term[c("scale", "sign")] <- list(1, 1)
  if (has_levels(term)) {
    return(term)
  }
  values <- term_at(term, seq_len(statistics$steps))
  ties <- statistics$by_step$ties
  tied <- ties > 0
  term$centre <- 0
  if (centred) {
    # Taken from the first, so that equal values give exactly zero.
    first <- values[tied][1L]
    term$centre <- first + stats::weighted.mean(
      values[tied] - first, ties[tied]
    )
  }
  values <- values - term$centre
  sizes <- values[tied & values != 0]
  if (!length(sizes)) sizes <- c(values[which(values != 0)], 1)[1L]
  term$scale <- power_of_two(sizes)
  term$sign <- all(values >= 0, na.rm = TRUE) - all(values <= 0, na.rm = TRUE)
  term
}

# A stationary fit under this law, with no term of steps but that for the ends.
with_free_ends <- function(fit) {
  if (fit$ensemble != "stationary") {
    return(fit)
  }
  statistics <- with_detail(fit_input(fit$data, fit), fit$data, "steps")
  specification <- new_specification(
    specify_timed(model_specification(fit), statistics), statistics
  )
  replica <- fit_statistics(
    statistics, specification, "open", fit$shrink, fit$control
  )
  replica$data <- fit$data
  replica
}

timed_tie_tests <- function(fit, pairs) {
  dyads <- tied_dyads(fit$data)
  observed <- counts_in_spans(fit, tied_spans(fit$data, dyads), dyads, pairs)
  list(
    network = fit$data, dyads = dyads, observed = observed,
    p_value = cpp_timed_tails(
      timed_dyads(fit, dyads, fit$sampling), observed, pairs
    ),
    expected = expected_counts(
      fit, dyads, fit$sampling
    )[[if (pairs) "lasted" else "ties"]],
    # A tie that cannot end may yet have formed early, or not at all.
    fixed = dyad_chains(fit, dyads)$p01 == 0
  )
}

# A step at which a pair stayed off or ended counts by its odds then, over those
# of its average `chain`.
weighted_transitions <- function(model, network, dyads, chain) {
  counts <- transition_counts(network, dyads)
  sampling <- timed_sampling(model, averaged_span(model$timing$span))
  sums <- cpp_timed_odds(
    timed_dyads(model, dyads, sampling), observed_spans(network, dyads),
    tied_spans(network, dyads)
  )
  counts[c("stayed_off", "ended")] <- Map(function(count, odds, row) {
    weighted <- sums[row, ] / odds
    ifelse(is.finite(weighted) & odds < Inf, weighted, count)
  }, counts[c("stayed_off", "ended")], chain_odds(chain), 1:2)
  counts
}

timed_notes <- function(fit) {
  time <- fit$timing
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
  found <- ruled_out(fit, span_columns(fit, span), span$steps)
  found[found[, "ties"], -1L] <- FALSE
  found[spanned_steps(span$holes), ] <- FALSE
  counts <- colSums(found)
  parts <- c(paste(
    c("no ties", "none lasting", "none ending", "none forming"), "at",
    vapply(counts, count_of, "", "step")
  )[counts > 0], if (any(time$limits[time$ends, ])) "no ties at the ends")
  paste0("Infinite time coefficients: ", paste(parts, collapse = ", "), ".")
}

timed_rhythm_remedy <- function(model) {
  if (any_term(model, "stepwise")) {
    "Single nodes come and go in bursts; a longer `step` absorbs those."
  } else {
    "`each_step()` in both formulas takes in what the other time terms leave."
  }
}
