# From statistics to the equations that the core solves, and back.

new_problem <- function(statistics, specification, ensemble, shrink, machine,
                        half_ends) {
  x <- c(statistics[c("nodes", "kind", "mode")], specification["pairs"])
  terms <- specification$terms
  sampling <- new_sampling(
    x, statistics$steps, ensemble, half_ends, statistics$transitions,
    statistics$holes
  )
  if (is_timed(x)) {
    x <- with_time_data(x, statistics, terms, shrink)
    sampling <- timed_sampling(x)
  }
  observed <- observed_moments(statistics, sampling)
  exposure <- unit_exposure(x, sampling, machine)
  if (feature_count(x)) {
    x$pairs$observed <- observed_features(x$pairs, statistics, sampling)
    x$pairs$exposure <- if (shrink > 0) {
      feature_exposure(x, sampling, machine)$total
    }
  }
  target <- slot_moments(observed, x$pairs$observed, sampling)
  if (shrink > 0) {
    toward <- statistics$toward
    if (is.null(toward)) toward <- c(exposure, x$pairs$exposure)
    target <- drop(shrink_columns(x, toward, shrink, target))
  }
  if (isTRUE(time_of(x)$drawn) && shrink == 0 && is.null(statistics$features)) {
    target <- with_steps_drawn_in(x, target, sum(statistics$by_step$ties))
  }
  units <- unit_part(x, target)
  q <- second_half(units)
  isolated <- terms$alpha$own & first_half(units) + q == 0
  problem <- c(x, list(
    terms = terms, ensemble = ensemble, shrink = shrink, sampling = sampling,
    observed = observed, exposure = exposure, target = target,
    spread = specification$spread, by_step = statistics$by_step
  ))
  # The signs of the limits that are exact in the formulas, and 0 elsewhere. The
  # solver never sees those.
  problem$infinite <- join_slots(
    1 * c(isolated, isolated | terms$beta$own & q == 0),
    infinite_features(problem, machine)
  )
  open <- units_with_open_dyads(problem, machine)
  problem$terms$alpha <- resolve_aliases(terms$alpha, x, open$alpha)
  problem$terms$beta <- resolve_aliases(terms$beta, x, open$beta & !isolated)
  problem$terms <- resolve_features(problem, machine)
  if (is_timed(x)) problem$terms <- resolve_time(problem)
  problem
}

# Whether a unit's dyads never change, or are never absent twice running.
boundary_units <- function(problem) {
  units <- unit_part(problem, problem$target)
  r <- first_half(units)
  q <- second_half(units)
  tied <- r + q > 0
  partners <- problem$exposure
  if (!has_partial_holes(problem$sampling$holes)) {
    partners <- partner_sums(problem, as.double(tied))
  }
  near <- 1e-13 * partners
  room <- partners - 2 * r - q
  unchanging <- r <= q * (1 / pair_share(problem$sampling) - 1) * (1 + 1e-13)
  closed <- problem$sampling$ensemble != "open"
  list(
    frozen = tied & unchanging,
    full = tied & r + q >= partners - near,
    crowded = tied & closed & room <= near,
    beyond = closed & room < -bound_slack * partners
  )
}

solve_problem <- function(problem, control, machine,
                          guesses = NULL) {
  terms <- problem$terms
  target <- problem$target
  units <- unit_part(problem, target)
  boundary <- boundary_units(problem)
  free <- has_own_terms(terms)
  if (free && any(boundary$beyond)) {
    # Nothing to solve: the nearest moments differ just at the units beyond.
    fitted <- join_slots(
      units * !boundary$beyond, feature_part(problem, target)
    )
    return(list(out_of_reach = TRUE, fitted = fitted))
  }
  if (is.null(guesses)) {
    guesses <- starting_values(problem, machine, control$start)
  }
  points <- problem_points(problem, guesses$anchor)
  pooled <- if (free) at_points else mean_at
  plain <- !feature_count(problem) && !has_random_terms(terms)
  scale <- if (!plain) pooled(equation_scale(problem, target), points)
  target <- pooled(target, points)
  solution <- estimate_or_refuse(
    dyad_system(points, guesses$start, problem$sampling, machine),
    penalised_design(problem, terms, points, problem$spread),
    list(
      target = target, scale = if (is.null(scale)) target else scale,
      anchor = at_points(guesses$anchor, points),
      on_boundary = free & (boundary$frozen | boundary$crowded)[points$unit],
      spread_given = !is.null(problem$spread),
      tolerance = control$tolerance, max_iterations = control$max_iterations
    )
  )
  solution$spread <- read_spread(problem, solution$spread, points)
  solution$theta <- at_units(solution$theta, points)
  solution$fitted <- at_units(solution$fitted, points)
  if (length(solution$later)) {
    solution$stages <- lapply(solution[c("earlier", "later")], at_units, points)
  }
  solution$out_of_reach <- is_out_of_reach(solution, problem$sampling)
  solution$boundary <- boundary
  solution
}

problem_points <- function(problem, anchor) {
  terms <- problem$terms
  units <- unit_part(problem, problem$target)
  q <- second_half(units)
  # A start may hold an offset, which units must share to be pooled.
  offset <- unit_part(problem, anchor)
  pool_units(problem, c(
    term_keys(terms$alpha, first_half(units) + q), term_keys(terms$beta, q),
    if (!has_own_terms(terms)) list(first_half(offset), second_half(offset))
  ), problem$sampling$holes)
}

estimate_or_refuse <- function(system, design, settings) {
  tryCatch(
    cpp_estimate(system, design, settings),
    `std::runtime_error` = function(e) {
      abort(
        "too_little_data", conditionMessage(e), " The data may be too few, or ",
        "too uniform, for these formulas. Try simpler ones."
      )
    }
  )
}

is_out_of_reach <- function(solution, sampling) {
  # Under half ends, or in the open ensemble, every real network is in reach.
  doubtful <- !sampling$half_ends && sampling$ensemble != "open"
  solution$residual > 1e-6 && is.null(sampling$timeline) &&
    (solution$refuted || solution$ran_off && doubtful)
}
