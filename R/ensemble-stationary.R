# The paper's ensemble: each dyad is a Markov chain in equilibrium. The other
# ensembles derive from it, so this list also says what an ensemble must have.
stationary_ensemble <- function() {
  list(
    # The name that users see, what its terms may vary with, and the data that
    # it needs whatever they are.
    name = "stationary", takes = c("node", "pair"), needs = NULL,
    # Whether its variables may change from step to step.
    changing = FALSE,
    # Whether its fast engine can sum a distance between nodes.
    fast_distances = FALSE,
    # The ensembles whose fits can be put on its footing and compared.
    compares_with = "stationary",
    # The one that stands in for it once terms of steps are dropped.
    steady = "stationary",
    unable = list(rates_over_time = same_at_all_times, hold = nothing_to_hold),

    # Fitting. `specify` completes the terms that were read, and `pose` gives a
    # problem its `sampling`. `means` and `pair_share` count a path's ends. If
    # that puts the data out of reach and it `can_halve`, ends count half.
    specify = function(read, statistics) read,
    check = function(statistics, control) NULL,
    pose = pose_steady,
    # `observe` adds what was `observed`, the units' `exposure` and the
    # `target`. `find_columns` marks the coefficients that can be estimated, and
    # the signs of those that are exactly `infinite`, which the solver never
    # sees.
    observe = with_target, find_columns = path_columns, start = starting_values,
    boundary = boundary_units, unit_statuses = function(problem, status) status,
    may_be_unidentified = paths_may_be_unidentified,
    means = stationary_means, pair_share = function(steps) 1, can_halve = TRUE,
    # Whether a dyad's statistics obey 2 p - q <= 1.
    closed = TRUE,
    out_of_reach = function(solution, sampling) {
      solution$refuted || solution$ran_off && !sampling$half_ends
    },
    # How far the variance of random effects is refined: see SpreadGoal.
    spread_goal = "settled",
    # These complete a problem's `target`, its columns and its start.
    adjust_target = function(problem, statistics) problem$target,
    resolve = identity, adjust_start = function(problem, theta) theta,
    # For each step feature, its share of all dyad-steps and transitions, and
    # its statistics.
    step_shares = function(x) matrix(0, 0L, 2L),
    step_means = function(x, sampling) NULL,

    # Errors and tests.
    finite_meat = "covariance", near_limit = stationary_near_limit,
    # Cluster errors, and whether they solve for free effects of all nodes.
    node_solver = free_node_solver, clusters = path_clusters,
    frees_nodes = TRUE,
    step_scores = function(errors, left, back) list(left = left),
    observations = function(fit) {
      round(sample_length(fit$sampling) * sum(fit$exposure) / 2)
    },
    # The ties that could have lasted, by unit, if those are taken as given.
    ties_at_risk = function(fit) NULL,
    embedding = embedding, align = on_same_halves, footing = stationary_footing,

    # A dyad's chances. `chains` gives them in the long run, and `course` along
    # some data and beyond. `typical` is the sampling that effects average over.
    chains = function(model, dyads) {
      do.call(cpp_chains, dyad_sums(model, model$theta, dyads))
    },
    course = steady_course,
    # As much of dyad_chains() as a forecast needs.
    forecast_chains = dyad_chains,
    # A model that has been given more nodes, with whatever else that changes.
    widened = identity,
    typical = function(x, fit) new_sampling(x, fit$steps, fit$ensemble),
    quantities = c("density", "formation", "duration"), log_rates = path_rates,
    tie_tests = steady_tie_tests, dyad_counts = counts_in_spans,

    # Pairs' own odds: their `transitions` as evidence, those rounded so that
    # many pairs agree, and their chains `with_factors`.
    transitions = function(model, network, dyads, chain) {
      transition_counts(network, dyads)
    },
    coarse_counts = identity,
    # The fit, set to treat its limits as it did if it is refitted without its
    # random effects.
    with_settled_limits = identity,
    with_factors = function(model, dyads, chain, factors) {
      scaled_chain(chain, factors)
    },

    # Drawing. `simulation` gives the `sampling`, `holes` and `time` of a draw.
    simulation = steady_simulation, start_ties = starting_ties,
    draw_runs = draw_path_runs, run_laws = cpp_run_laws,
    drawn_statistics = identity,
    # If it can `hold` its draws, the counts of a fit that they are held to.
    turnover = NULL,
    # The stationary rate of new runs is close to every ensemble's.
    rough_sampling = function(model, sampling) new_sampling(model, Inf),
    draw_tied = function(system, start) cpp_draw_totals(system, start, TRUE),
    own_laws = stationary_own_laws,

    # Words.
    describe = function(fit) {
      paste0(
        fit$ensemble, if (!is.null(fit$sampling$holes)) ", weighted for holes"
      )
    },
    notes = half_ends_note,
    follows_drift = function(fit) any_term(fit, "drifts"),
    # What goodness_of_fit() adds to its checks, and what it advises.
    check_features = function(network) NULL, pair_remedy = pair_effects_remedy,
    rhythm_remedy = function(model) {
      paste(
        "Add `season()` or `each_step()` to the formulas, or take",
        "`type = \"robust\"` for nodes' errors."
      )
    }
  )
}

same_at_all_times <- paste(
  "This fit is the same at all times. Add a time term such as `each_step()`,",
  "or see `rolling_fit()`."
)

nothing_to_hold <- paste(
  "`hold` shifts each step's odds given the draw so far, and only the",
  "conditional ensemble is drawn a step at a time. Fit with",
  "`ensemble = \"conditional\"`, or add `each_step()` to both formulas, which",
  "also makes draws follow the data's turnover."
)

pose_steady <- function(problem, statistics, half_ends) {
  problem$sampling <- new_sampling(
    problem, statistics$steps, problem$ensemble,
    half_ends || !is.null(statistics$holes), statistics$transitions,
    statistics$holes
  )
  problem
}

stationary_means <- function(statistics, sampling) {
  c(
    if (sampling$half_ends) statistics$half_degree else statistics$degree,
    statistics$persisting
  )
}

# A frozen dyad is given a least rate of change, so that it acts as a
# constraint.
stationary_near_limit <- function(sampling) {
  replace(sampling, "slowest_rate", 1e-4 / min(sampling$steps, 1e5))
}

# Likelihoods compare only if all fits count the ends alike.
on_same_halves <- function(fits) {
  halved <- vapply(fits, function(fit) fit$sampling$half_ends, NA)
  if (any(halved)) {
    fits[!halved] <- lapply(fits[!halved], function(fit) {
      refit(fit, fit$data, half_ends = TRUE)
    })
  }
  fits
}

needed_half_ends <- function(fit) {
  fit$sampling$half_ends && is.null(fit$sampling$holes)
}

# How the likelihood counts the ends, and whether it does so as it would for any
# other formulas on these data.
stationary_footing <- function(fit) {
  list(
    name = if (fit$sampling$half_ends) "half ends" else fit$ensemble,
    usual = !needed_half_ends(fit)
  )
}

half_ends_note <- function(fit) {
  if (needed_half_ends(fit)) {
    paste(
      "End effects put the statistics out of reach, so the first and last",
      "step count half (half ends)."
    )
  }
}

# A course follows a model along some `data`, from their step `first` until
# `ahead` steps after them. It says what it `assumed`, and gives:
#   forecasts  for dyads in a `state`, a function from a horizon to their
#              chances of a tie;
#   marginals  their chances at some steps whatever came before, with a row for
#              each step; NULL if those are the long run's;
#   totals     what the scores of all forecasts of the data are made of;
#   loss       the log loss of one-step forecasts of a sample of dyads.
# Where dyads depend on each other it also gives the `degree_limits` of
# forecasts, the `record` of some steps, and the `newcomers` without a long run.
steady_course <- function(model, data, first, ahead, future = NULL) {
  list(
    forecasts = function(dyads, chain, state, horizon) {
      unseen <- is.na(state$last)
      function(ahead) {
        chance <- tie_chance(chain, state$last, ahead + state$age)
        replace(chance, unseen, chain$p[unseen])
      }
    },
    marginals = function(dyads, steps) NULL,
    totals = function(horizon, unseen) {
      forecast_totals(model, data, horizon, unseen)
    },
    loss = function(sample, least) {
      chain <- dyad_chains(model, sample$dyads)
      chances <- list(chain$p01, 1 - chain$p01, 1 - chain$p10, chain$p10)
      -sum(unlist(Map(function(count, chance) {
        sum(sample$copies * count * log(pmax(chance, least)))
      }, transition_counts(data, sample$dyads), chances)))
    }
  )
}

# The logarithms of the `quantities`, from the totals a step among some dyads,
# and their slopes in the `ties` and in the `lasting` ones.
path_rates <- function(fit, ties, lasting, dyads) {
  ending <- ties - lasting
  untied <- dyads - ties
  list(
    values = log(pmax(c(ties, ending / untied, ties / ending), 0)),
    slopes = cbind(
      c(1 / ties, 0), c(1 / ending + 1 / untied, -1 / ending),
      c(1 / ties - 1 / ending, 1 / ending)
    )
  )
}

pair_effects_remedy <- function(model) {
  if (has_pair_effects(model)) {
    "The pairs have their own odds already; try a longer `step`."
  } else {
    "`pair_effects()` gives each pair its own odds."
  }
}

# The runs of one draw, between nodes.
draw_path_runs <- function(simulator, system) {
  if (has_pair_effects(simulator$model)) {
    return(draw_pair_runs(simulator$model, system, simulator$start))
  }
  runs <- cpp_draw_runs(system, simulator$start, simulator$laws)
  runs$from <- simulator$points$node[runs$from]
  runs$to <- simulator$points$node[runs$to]
  runs
}

steady_simulation <- function(ensemble, model, steps, start, like_data,
                              future) {
  list(
    sampling = new_sampling(model, steps, ensemble$name),
    holes = if (like_data) fitted_holes(model),
    time = if (like_data && !is.data.frame(model$data)) model$data$time
  )
}

# The (A, A + B) that give each dyad its own chain.
stationary_own_laws <- function(model, dyads) {
  chain <- pair_effect_chains(model, dyads)
  stays_off <- 1 - chain$p01
  list(
    -log(chain$p01 * chain$p10 / stays_off^2), -log((1 - chain$p10) / stays_off)
  )
}

# For the tied `dyads` of the `network` that the fit saw: the `observed` and
# `expected` count of ties, or of lasting `pairs`, its `p_value`, and whether
# the fit holds the dyad `fixed`.
steady_tie_tests <- function(fit, pairs) {
  network <- at_transitions(fit$data)
  dyads <- tied_dyads(network)
  count <- function(spans) {
    ensemble_of(fit)$dyad_counts(fit, spans, dyads, pairs)
  }
  observed <- count(tied_spans(network, dyads))
  seen <- transition_spans(network, dyads)
  whole <- fit$ensemble == "stationary" && is.null(network$holes)
  sums <- dyad_sums(fit, fit$theta, dyads)
  span <- count(seen) / if (pairs) pair_share(fit$sampling) else 1
  chain <- dyad_chains(fit, dyads)
  list(
    network = network, dyads = dyads, observed = observed,
    p_value = cpp_tie_tails(
      c(sums, list(count = observed)), pairs, if (!whole) seen, fit$sampling,
      new_runtime(fit$control, "Testing ties")
    ),
    expected = span *
      cpp_dyad_rates(sums$a, sums$g, fit$sampling)[[1L + pairs]],
    fixed = chain$p01 == 0 | chain$p10 == 0
  )
}

# Without the ties at steps whose dyad is unobserved before and after. The fit
# never saw those, and may have ruled them out.
at_transitions <- function(network) {
  if (is.null(network$holes)) {
    return(network)
  }
  dyads <- tied_dyads(network)
  tied <- tied_spans(network, dyads)
  seen <- transition_spans(network, dyads)
  counted <- cpp_lagged_overlap(tied, seen, 0) > 0
  network$runs <- frame_rows(network$runs, counted)
  network
}

# The steps, or adjacent pairs of steps, that the spans cover in each dyad.
counts_in_spans <- function(fit, spans, dyads, pairs) {
  sum_by_dyad(span_lengths(spans) - pairs, spans, length(dyads$from))
}
