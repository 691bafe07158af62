# Each snapshot given those before it. A dyad forms a tie with log odds -A and
# keeps it with -(A + B), so its statistics are formations and persistences, and
# any function of the past can be a covariate. The likelihood is exact.
conditional_ensemble <- function() {
  derived_ensemble(
    stationary_ensemble(),
    name = "conditional", takes = all_variations, needs = c("ties", "steps"),
    compares_with = "conditional", steady = "stationary", changing = TRUE,
    unable = conditional_inabilities,
    specify = specify_conditional, fast_distances = TRUE,
    pose = pose_conditional, observe = observe_conditional,
    find_columns = conditional_columns, start = conditional_start,
    boundary = conditional_boundary, can_halve = FALSE,
    out_of_reach = function(solution, sampling) FALSE,
    unit_statuses = conditional_statuses, spread_goal = "exact",
    may_be_unidentified = function(fit) {
      fit$timing$singular || !is.null(fit$stages)
    },
    finite_meat = "moments", near_limit = identity,
    node_solver = own_block_solver, clusters = conditional_clusters,
    frees_nodes = FALSE, embedding = conditional_embedding, align = identity,
    footing = function(fit) list(name = "conditional", usual = TRUE),
    ties_at_risk = function(fit) fit$timing$tied,
    chains = conditional_chains, course = conditional_course,
    widened = conditional_widened, forecast_chains = conditional_long_run,
    typical = conditional_typical, quantities = c("formation", "duration"),
    log_rates = conditional_rates, level_rates = conditional_level_rates,
    rates_over_time = conditional_rates_over_time,
    simulation = conditional_simulation, start_ties = function(...) NULL,
    draw_runs = conditional_runs, run_laws = function(system) NULL,
    turnover = observed_turnover,
    rough_sampling = function(model, sampling) sampling,
    check_features = closure_checks,
    describe = function(fit) "conditional on the past",
    follows_drift = function(fit) TRUE, notes = reference_notes,
    rhythm_remedy = function(model) {
      "`season()`, `each_step()` or `activity()` in the formulas follows that."
    },
    pair_remedy = function(model) {
      "`inertia()` and `recency()` give each pair odds from its own past."
    }
  )
}

conditional_inabilities <- local({
  given_past <- function(what, remedy) {
    paste0(what, ", but in the conditional ensemble a tie's chances depend on ",
           "the past. ", remedy)
  }
  list(
    other_ensemble = paste(
      "Only the conditional ensemble takes terms of the past, products of",
      "terms and offsets, and no other gives its coefficients their meaning.",
      "Leave out `ensemble`, or fit the model again with the one that you want."
    ),
    constant_chances = given_past(
      "An autocovariance needs a chain of its own for each dyad",
      "`edge_dynamics()` gives average chances."
    ),
    other_steps = given_past(
      "Another number of `steps` needs a law for whole paths",
      "Leave out `steps`, or use `simulate()`."
    ),
    path_moments = given_past(
      "The covariance of the nodes' moments needs a law for whole paths",
      "`vcov()` gives that of the coefficients."
    ),
    robust = given_past(
      "Robust errors take degrees to swing about fixed means",
      "Use the default, which allows for nodes and pairs that differ."
    ),
    recovery = given_past(
      "A study at any length needs a law for whole paths",
      "`confint(fit, type = \"bootstrap\")` refits simulations of its steps."
    ),
    shrink = given_past(
      "`shrink` draws the nodes' statistics toward their mean",
      "Use `(1 | node)` for finite estimates."
    ),
    own_odds = given_past(
      "`pair_effects()` needs a chain of its own for each dyad",
      "Add `inertia()` to both formulas in its place."
    ),
    tie_tests = given_past(
      "Testing a pair's count needs its law over whole paths",
      "Test a fit of the stationary or open ensemble."
    ),
    later_scores = given_past(
      "Scores beyond one step need exact forecasts of every step",
      "Use `horizon = 1`."
    ),
    series = given_past(
      "Degree series do not say who was tied to whom",
      "Give the ties themselves as `newdata`."
    ),
    unit_profiles = "a node's dyads cannot be summed by themselves",
    pooling = "no two nodes have the same past",
    totals = "each step is drawn from those before it",
    later_bulk = "only the next step is forecast without simulating every dyad"
  )
})

# Centres the numbers that vary with the step, and says what each offset adds to
# a dyad's (A, A + B).
specify_conditional <- function(read, statistics) {
  constant <- constant_parameters(read)
  for (k in seq_along(read$terms)) {
    term <- read$terms[[k]]
    users <- formulas_using(read, k)
    if (term$varies == "step") {
      term <- with_step_scale(term, statistics, all(constant[users]))
    }
    if (isTRUE(term[["fixed"]])) term$offset <- as.double(cumsum(users))
    read$terms[[k]] <- term
  }
  read$timing <- list(
    ensemble = "conditional", axis = statistics$by_step$axis,
    steps = statistics$steps
  )
  read
}

pose_conditional <- function(problem, statistics, half_ends) {
  network <- statistics$dyads
  before <- steps_before(problem$timing, network$time)
  problem$timing$span <- list(offset = before, steps = network$steps)
  problem$features$scale[problem$features$varies == "transition"] <- 1
  problem$sampling <- panel_sampling(problem, network, before)
  problem
}

# The statistics come from the same pass over the transitions as their means do.
# It also gives each feature its sign and, if it had none, its scale.
observe_conditional <- function(problem, statistics, runtime) {
  system <- panel_system(
    problem, double(2L * slot_count(problem)), problem$sampling, runtime
  )
  check_panel_work(problem, system)
  counts <- cpp_panel_counts(system) / sample_length(problem$sampling)
  by_slot <- counts[seq_len(slot_count(problem)), , drop = FALSE] +
    counts[-seq_len(slot_count(problem)), , drop = FALSE]
  units <- seq_len(unit_count(problem))
  by_unit <- function(values) at_units(values, single_units(problem))
  features <- by_slot[-units, , drop = FALSE]
  scale <- 2^round(log2(features[, 4L] / features[, 3L]))
  scale[problem$features$varies != "transition" | features[, 3L] == 0] <- 1
  problem$features$scale <- problem$features$scale * scale
  problem$sampling$panel$scale <- problem$features$scale
  problem$features$sign <- sign(features[, 2L]) *
    (abs(features[, 2L]) > features[, 3L] * (1 - 1e-12))
  target <- by_unit(counts[, 1L]) / c(rep(1, length(units)), scale)
  problem$timing$at_risk <- by_unit(counts[, 3L])
  at_risk <- unit_part(problem, problem$timing$at_risk)
  problem$timing$tied <- second_half(at_risk)
  problem$exposure <- first_half(at_risk) + second_half(at_risk)
  observed <- function(values) from_core_moments(values, problem$sampling)
  problem$observed <- observed(unit_part(problem, target))
  problem$features$observed <- observed(feature_part(problem, target))
  problem$target <- target
  problem
}

# From so many transitions of pairs in a pass, a fit is announced as slow. One
# whose covariate must be worked out again counts as many.
slow_transitions <- 3e8
fetched_cost <- 20

check_panel_work <- function(problem, system) {
  dyads <- dyads_in_network(problem)
  if (dyads * problem$sampling$transitions * fetched_cost < slow_transitions) {
    return(invisible())
  }
  size <- cpp_panel_size(system)
  remedy <- if (size$complete) {
    paste(
      "All pairs are visited if most have a past, under `engine = \"direct\"`,",
      "and for a term that is dense, such as `activity():age`. Leave out such",
      "a term, or use a part of the network."
    )
  } else {
    "Longer steps, or a part of the network, take less."
  }
  check_size(
    100 * size$pairs,
    paste("The conditional ensemble on", count_of(size$pairs, "pair")), remedy
  )
  work <- size$rows * if (size$fetches) fetched_cost else 1
  if (work > slow_transitions) {
    inform(
      "slow", "The fit visits ", format_count(size$rows), " transitions of ",
      "pairs some fifteen times, which may take ",
      if (work > 20 * slow_transitions) "hours. " else "minutes. ", remedy
    )
  }
}

# Each unit as if all its partners were typical.
conditional_start <- function(problem, runtime, given) {
  events <- matrix(unit_part(problem, problem$target), ncol = 2L)
  at_risk <- matrix(unit_part(problem, problem$timing$at_risk), ncol = 2L)
  half <- 0.5 / sample_length(problem$sampling)
  cost <- function(events, at_risk) {
    -stats::qlogis((events + half) / (at_risk + 2 * half))
  }
  anchor <- rep(
    cost(colSums(events), colSums(at_risk)) / 2, each = nrow(events)
  )
  features <- double(2L * feature_count(problem))
  # A unit with few transitions is drawn toward the typical one.
  weight <- at_risk / (at_risk + 20 * half)
  start <- anchor + weight * (cost(events, at_risk) - 2 * anchor)
  given_start(
    problem, join_slots(c(start), features), join_slots(anchor, features), given
  )
}

# What the nodes' statistics alone show of where the estimates diverge.
conditional_boundary <- function(problem) {
  none <- logical(unit_count(problem))
  list(frozen = none, full = none, crowded = none, beyond = none)
}

# Among the nodes whose estimates diverge, names those that show it by
# themselves.
conditional_statuses <- function(problem, status) {
  events <- matrix(unit_part(problem, problem$target), ncol = 2L)
  diverges <- status == "jointly degenerate"
  never_forms <- diverges & events[, 1L] == 0
  never_ends <- diverges & events[, 2L] > 0 &
    events[, 2L] >= problem$timing$tied * (1 - 1e-12)
  status[never_forms] <- "never forming"
  status[never_ends] <- "never ending"
  replace(status, never_forms & never_ends, "frozen")
}

# A dyad's chances given the rest of the past, averaged over the fitted steps.
conditional_chains <- function(model, dyads) {
  sums <- function(before) {
    panel_chances(model, model$sampling, dyads, before)
  }
  seen <- sums(NA)
  mean_of <- function(totals) totals / ifelse(seen[, 1L] > 0, seen[, 1L], NA)
  chain_of(
    mean_of(sums(0L)[, 2L]), 1 - mean_of(sums(1L)[, 2L]),
    seen[, 2L] / pmax(seen[, 1L], 1), q = seen[, 3L] / pmax(seen[, 1L], 1)
  )
}

# Forecasts follow the past itself. They need the chains' transitions, which
# cost two more passes, only to tell what a limit rules out.
conditional_long_run <- function(model, dyads) {
  if (!is.null(model$stages) || !all(is.finite(model$theta))) {
    return(dyad_chains(model, dyads))
  }
  seen <- panel_chances(model, model$sampling, dyads)
  unknown <- rep(NA_real_, nrow(seen))
  without_unobserved(
    model, dyads, chain_of(unknown, unknown, seen[, 2L] / pmax(seen[, 1L], 1))
  )
}

# The fitted transitions, under terms that an effect may have changed.
conditional_typical <- function(x, fit) {
  if (identical(x$terms, fit$terms)) {
    return(fit$sampling)
  }
  x$kind <- fit$kind
  panel_sampling(x, fit$data, fit$timing$span$offset)
}

# With the past as observed, the dyads at risk of each change are fixed.
conditional_rates <- function(fit, ties, lasting, dyads) {
  formed <- ties - lasting
  copies <- dyads / dyads_in_network(fit)
  # Where some nodes are left out, their ties at risk are not known.
  if (!copies %in% 1:2) copies <- NA
  ended <- sum(fit$timing$tied) / 2 * copies - lasting
  list(
    values = log(pmax(c(formed, 1 / ended), 0)),
    slopes = cbind(c(1, -1) / formed, c(0, 1 / ended))
  )
}

# A function from the parameters to the logarithms of the chance of forming and
# of the duration at the steps of each level, over those at all steps.
conditional_level_rates <- function(fit, term) {
  steps <- fit$timing$span$offset + seq_len(fit$steps)[-1L]
  by_level <- time_columns(list(replace(term, "before", 0L)), steps)
  function(theta) {
    counts <- panel_steps(fit, theta)
    sums <- rbind(
      colSums(counts), time_totals(by_level, counts, length(term$levels))
    )
    rates <- cbind(
      log(sums[, "formed_mean"] / sums[, "untied"]),
      -log1p(-sums[, "lasted_mean"] / sums[, "tied"])
    )
    sweep(rates[-1L, , drop = FALSE], 2L, rates[1L, ])
  }
}

# For goodness_of_fit(): the mutual pairs, and how many partners tied pairs
# share.
closure_checks <- function(network) {
  if (has_two_modes(network)) {
    return(NULL)
  }
  at <- snapshot_reader(network)
  counts <- rowSums(vapply(seq_len(network$steps), function(step) {
    ties <- or_else(at(step), list(from = integer(), to = integer()))
    shared <- shared_partner_counts(network, ties)
    keys <- dyad_keys(network, ties)
    count <- c(shared$count, 0L)[
      match(keys, dyad_keys(network, shared), length(shared$count) + 1L)
    ]
    back <- dyad_keys(network, list(from = ties$to, to = ties$from))
    c(sum(keys %in% back) / 2, tabulate(pmin(count, 3L) + 1L, 4L))
  }, double(5L)))
  list(
    `mutual pairs` = if (has_two_roles(network)) {
      c(`per step` = counts[1L] / network$steps)
    },
    `shared partners` = stats::setNames(
      counts[-1L] / max(sum(counts[-1L]), 1), paste("ties with", c(0:2, "3+"))
    )
  )
}
