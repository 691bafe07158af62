# The conditional ensemble along new data, and beyond them step by step.

# Forecasts beyond one step average over so many simulated paths.
forecast_paths <- 200L

# See steady_course().
conditional_course <- function(model, data, first, ahead, future = NULL) {
  if (!inherits(data, "temporal_network")) {
    check_able(ensemble_of(model), "series")
  }
  placed <- on_course(model, data, "newdata", ahead, future)
  model <- placed$model
  paths <- NULL
  list(
    assumed = c(placed$assumed, if (ahead + placed$behind > 1) {
      paste(
        "Beyond one step, chances and intervals come from", forecast_paths,
        "simulated paths."
      )
    }),
    newcomers = newcomers(model),
    forecasts = function(dyads, chain, state, horizon) {
      paths <<- forecast_by_paths(
        placed, dyads, state$absent, unique(horizon + placed$behind)
      )
      function(ahead) {
        or_else(paths[[paste(ahead + placed$behind)]]$chances, 1 * state$last)
      }
    },
    degree_limits = function(ahead, units, level) {
      degrees <- paths[[paste(ahead + placed$behind)]]$degrees
      if (!is.null(degrees)) {
        degrees <- degrees[units, , drop = FALSE]
        limits <- apply(
          degrees, 1L, stats::quantile, c(1 - level, 1 + level) / 2, type = 1L,
          names = FALSE
        )
        list(
          lower = limits[1L, ], upper = limits[2L, ],
          variance = apply(degrees, 1L, stats::var)
        )
      }
    },
    unlisted = function(listed, chances, absent, top) {
      unlisted_forecasts(
        model, paths[["1"]]$sampling, listed, chances, absent, top
      )
    },
    record = function(steps) conditional_record(placed, steps),
    totals = function(horizon, unseen) {
      if (horizon > 1) check_able(ensemble_of(model), "later_scores")
      network <- without_units(data, unseen)
      sampling <- panel_sampling(
        model, network, placed$before, follow = placed$remembered()
      )
      ranked_totals(
        cpp_panel_scores(panel_system(model, model$theta, sampling))
      )
    }
  )
}

# The units' degrees at some `steps` of the data and their forecasts; see
# analysis-forecast-record.R.
conditional_record <- function(placed, steps) {
  model <- placed$model
  skipped <- min(steps) - 2L
  sampling <- panel_sampling(
    model, slice_steps(placed$data, skipped + 1L, max(steps)),
    placed$before + skipped, follow = placed$remembered(skipped)
  )
  panel_degrees(model, sampling, steps - skipped - 1L)
}

conditional_widened <- function(model) {
  model$sampling <- panel_sampling(
    model, with_absent_nodes(model$data, model), model$timing$span$offset
  )
  model
}

# The units that no fitted transition saw, and so have no long run.
newcomers <- function(model) {
  if (is_fit(model)) {
    return(which(model$exposure == 0))
  }
  nodes <- seq_len(node_count(model))[-seq_len(node_count(model$data))]
  unique(c(nodes, receiving_unit(model, nodes)))
}

without_units <- function(network, unseen) {
  nodes <- unique((which(unseen) - 1L) %% node_count(network) + 1L)
  if (!length(nodes)) {
    return(network)
  }
  holes <- as.list(network$holes)
  holes$nodes <- join_spans(holes$nodes, whole_spans(nodes, network$steps))
  network_from_runs(
    network$nodes, network$runs, network$steps, network$kind, network$mode,
    network$time, holes
  )
}

# The `model` with the covariates that some `data` and `future` supply; how many
# of its steps come `before` the data, and how far their last observed step is
# `behind` their end; what was `assumed`; and a function that gives followers
# which have `remembered` the fitted snapshots before the data, and as many of
# the data's as it is told.
on_course <- function(model, data, name, ahead, future) {
  terms <- all_terms(model$terms)
  remembers <- length(terms_with(terms, "remembers")) > 0L
  timed <- remembers || any(vapply(terms, known_steps, 0, model) < Inf) ||
    length(terms_varying(list(terms = terms), "step")) > 0L
  before <- if (timed) place_in_time(model, data, name) else 0L
  last <- before + data$steps
  later <- with_future(model, future, model$timing$axis, if (ahead > 0) {
    future_after(model, last, name)
  } else {
    future_along(model, before, data$steps)
  })
  model <- later$model
  model$terms <- lapply(model$terms, with_changes_of, model, data, before)
  fitted <- min(before - model$timing$span$offset, model$data$steps)
  history <- with_absent_nodes(model$data, model)
  list(
    model = model, data = data, before = before,
    behind = data$steps - last_observed_step(data),
    assumed = c(
      later$read, covariate_assumptions(model, (before + 1L):(last + ahead)),
      constant_attributes_note(model, data, name),
      if (ahead > 0 && has_partial_holes(data$holes)) {
        "Pairs that were not observed at the last step count as untied there."
      }
    ),
    remembered = function(steps = 0L) {
      follow <- all_followers(model)
      if (remembers) {
        show_snapshots(follow, history, model$timing$span$offset, fitted)
        show_snapshots(follow, data, before, steps)
      }
      follow
    }
  )
}

constant_attributes_note <- function(model, data, name) {
  constant <- intersect(steady_inputs(model), changing_attributes(data))
  if (length(constant)) {
    paste0(
      "The attribute ", some_of(constant), " did not change in the fit, so ",
      "only its first value in `", name, "` is used."
    )
  }
}

# The last step for which a changing covariate is known; Inf for any other term.
known_steps <- function(term, x) {
  if (!is.null(term[["by_step"]])) {
    return(length(term$by_step))
  }
  if (!has_values_by_step(term, x)) {
    return(Inf)
  }
  or_else(term[["skipped"]], 0L) +
    NROW(term$variables[[1L]]$values) / node_count(x)
}

# The term with its changing attributes taken from `data`, if those have them.
with_changes_of <- function(term, x, data, before) {
  if (!is.null(term[["parts"]])) {
    term$parts <- lapply(term$parts, with_changes_of, x, data, before)
  }
  given <- changing_attributes(data)
  uses <- function(variable) any(names(variable$inputs) %in% given)
  if (known_steps(term, x) == Inf || !any(vapply(term$variables, uses, NA)) ||
        identical(data$runs, x$data$runs)) {
    return(term)
  }
  fitted <- NROW(term$variables[[1L]]$values)
  rows <- unlist(lapply(
    before + seq_len(data$steps), rows_at_step, term = term, x = x,
    count = fitted
  ))
  term$variables <- lapply(term$variables, function(variable) {
    inputs <- lapply(variable$inputs, `[`, rows)
    for (name in intersect(names(inputs), given)) {
      values <- joined_values(inputs[[name]], attribute_by_step(data, name))
      inputs[[name]] <- replace(
        second_half(values), is.na(second_half(values)),
        first_half(values)[is.na(second_half(values))]
      )
    }
    variable$values <- values_on_nodes(variable, inputs, term, x)
    variable
  })
  term$skipped <- before
  with_values(term, on_all_steps(x, data$steps))
}

covariate_assumptions <- function(model, steps) {
  unlist(lapply(all_terms(model$terms), function(term) {
    if (max(steps) > known_steps(term, model)) {
      return(paste(term$label, "is assumed to stay at its last known value."))
    }
    if (term$varies == "step" && anyNA(term_at(term, steps[-1L]))) {
      paste(
        term$label, "is assumed to be at its",
        if (has_levels(term)) "reference level" else "mean",
        "where it is not known."
      )
    }
  }))
}

# For each of some numbers of steps ahead, by name: the dyads' `chances` and,
# beyond one step, the units' `degrees` in each path.
forecast_by_paths <- function(placed, dyads, absent, lags) {
  model <- placed$model
  last <- placed$data$steps - placed$behind
  start <- snapshot_reader(placed$data, placed$before)(last)
  start$present <- !seq_len(node_count(model)) %in% absent
  start$missing <- list(from = integer(), to = integer())
  holes <- transition_holes(model, absent)
  lags <- setdiff(lags, 0)
  count <- if (max(lags, 0) > 1) forecast_paths else 1L
  found <- lapply(stats::setNames(lags, lags), function(lag) list(chances = 0))
  for (path in seq_len(count)) {
    follow <- placed$remembered(last - 1L)
    snapshot <- start
    for (lag in seq_len(max(lags, 0))) {
      sampling <- next_transition(model, snapshot, follow, holes)
      if (count > 1L) {
        snapshot <- following(
          snapshot, cpp_panel_draw(panel_system(model, model$theta, sampling))
        )
      }
      if (lag %in% lags) {
        found[[paste(lag)]] <- with_path(
          found[[paste(lag)]],
          panel_chances(model, sampling, dyads)[, 2L] / count,
          if (lag > 1) c(snapshot$from, receiving_unit(model, snapshot$to)),
          model
        )
      }
    }
  }
  if (identical(as.integer(lags), 1L)) found[["1"]]$sampling <- sampling
  found
}

with_path <- function(found, chances, ends, model) {
  list(
    chances = pmin(found$chances + chances, 1),
    degrees = cbind(
      found$degrees, if (!is.null(ends)) tabulate(ends, unit_count(model))
    )
  )
}
