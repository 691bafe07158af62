# Reading a solution: which parameters are finite, which diverge, and which the
# data leave open.

# A parameter that moves this much per decade of the path is diverging.
diverging_pace <- 0.1

# From (alpha, alpha + beta) to the two parameters, with NaN where undefined.
to_parameters <- function(theta) {
  alpha <- first_half(theta)
  list(alpha = alpha, beta = second_half(theta) - alpha)
}

read_limit <- function(problem, solution) {
  values <- to_parameters(solution$theta)
  pace <- NULL
  if (!is.null(solution$stages)) {
    pace <- to_parameters(solution$stages$later - solution$stages$earlier)
  }
  boundary <- solution$boundary
  if (!has_own_terms(problem$terms)) boundary[] <- list(FALSE)
  read_one <- function(name) {
    read_term(
      problem$terms[[name]], values[[name]], pace[[name]], problem,
      plain = !boundary$frozen & !boundary$crowded
    )
  }
  read <- list(alpha = read_one("alpha"), beta = read_one("beta"))
  alpha <- read$alpha$values
  beta <- read$beta$values
  status <- rep.int("regular", length(alpha))
  joint <- read$alpha$moving | read$beta$moving
  status[second_half(problem$infinite)] <- "never persisting"
  status[joint] <- "jointly degenerate"
  status[first_half(problem$infinite)] <- "isolated"
  status[boundary$frozen] <- "frozen"
  alpha[boundary$frozen] <- Inf
  beta[boundary$frozen] <- -Inf
  saturated <- boundary$crowded | boundary$full
  status[saturated] <- "saturated"
  alpha[saturated] <- -Inf
  beta[saturated] <- Inf
  beta[boundary$full] <- NA
  unseen <- problem$exposure == 0
  status[unseen] <- "unobserved"
  alpha[unseen & problem$terms$alpha$own] <- NA
  shared <- lapply(read, `[[`, "coefficients")
  list(
    alpha = alpha, beta = beta, status = status, shared = shared,
    estimable = list(
      effects = is.finite(c(alpha, beta)), shared = is.finite(unlist(shared))
    ),
    diverges = !is.null(solution$stages) &&
      any(joint | saturated | boundary$frozen)
  )
}

read_term <- function(term, values, pace, x, plain) {
  coefficients <- double()
  if (!term$own) {
    coefficients <- read_coefficients(term, values)
    values <- drop(kept_columns(term) %*% coefficients)
    if (length(term$names) && !any(term$informative)) values[] <- NA
  }
  values[is.nan(values)] <- NA
  if (is.null(pace)) {
    return(list(values = values, coefficients = coefficients, moving = FALSE))
  }
  pace[!is.finite(pace)] <- 0
  if (!term$own) {
    # Measured by its effect, so that an attribute's unit does not matter.
    own_pace <- read_coefficients(term, pace)
    reach <- apply(abs(kept_columns(term)), 2L, max)
    coefficients <- diverge(coefficients, own_pace * reach)
    pace <- drop(kept_columns(term) %*% own_pace)
  } else if (x$kind != "undirected") {
    pace <- without_common_drift(pace, side_signs(x), plain & is.finite(values))
  }
  list(
    values = diverge(values, pace), coefficients = coefficients,
    moving = is.finite(values) & abs(pace) > diverging_pace
  )
}

diverge <- function(values, pace) {
  moving <- is.finite(values) & abs(pace) > diverging_pace
  replace(values, moving, Inf * pace[moving])
}

# The two sides may drift against each other. Most units are taken to be still.
without_common_drift <- function(pace, signs, voting) {
  drift <- sort((signs * pace)[voting])
  if (!length(drift)) {
    return(pace)
  }
  alike <- findInterval(drift + diverging_pace / 2, drift) - seq_along(drift)
  pace - signs * drift[which.max(alike) + max(alike) %/% 2L]
}

# Only few finite units, uneven holes or a limit can leave a parameter open.
may_be_unidentified <- function(fit) {
  if (!is.null(fit$stages) || has_partial_holes(fit$sampling$holes)) {
    return(TRUE)
  }
  side <- unit_sides(fit)
  if (max(fit$theta) < Inf) {
    return(min(tabulate(side)) < 3L)
  }
  few <- function(finite) {
    any(finite) && min(tabulate(side[finite], max(side))) < 3L
  }
  finite <- is.finite(fit$theta)
  few(first_half(finite)) || few(second_half(finite))
}

# A variance that grows as the limit nears, or as the ridge fades, has no bound.
mark_unidentified <- function(fit) {
  if (!any(fit$estimable$effects) || !may_be_unidentified(fit)) {
    return(fit)
  }
  probe <- fit
  probe$shrink <- 0
  # Two sides are first tied down at one sound unit, not at a mean that might
  # take in open ones.
  probe$estimable$effects <- reference_units(fit)
  stages <- fit$stages
  if (is.null(stages)) stages <- list(fit$theta, fit$theta)
  variances <- function(theta, ridge) {
    probe$theta <- theta
    with_information(probe, "asymptotic", ridge = ridge, function(information) {
      if (information$dense) model_variances(probe, information)
    })
  }
  before <- variances(stages[[1L]], 10 * limit_ridge)
  after <- variances(stages[[2L]], limit_ridge)
  for (part in names(after)) {
    open <- after[[part]] > 2 * before[[part]] + 1
    fit$estimable[[part]] <- fit$estimable[[part]] & !open
  }
  fit$estimable$effects <- comparable_across_sides(fit)
  open <- is.finite(c(fit$alpha, fit$beta)) & !fit$estimable$effects
  open <- first_half(open) | second_half(open)
  fit$status[open & fit$status %in% c("regular", "never persisting")] <-
    "unidentified"
  fit
}

# Values on one side mean nothing without some on the other.
comparable_across_sides <- function(fit) {
  side <- unit_sides(fit)
  usable <- matrix(fit$estimable$effects, ncol = 2L)
  for (part in which(c(fit$terms$alpha$own, fit$terms$beta$own))) {
    if (any(tabulate(side[usable[, part]], max(side)) == 0L)) {
      usable[, part] <- FALSE
    }
  }
  c(usable)
}

reference_units <- function(fit) {
  changes <- first_half(fit$observed) - second_half(fit$observed)
  best <- function(usable) {
    ranking <- order(!usable, -changes, -second_half(fit$observed))
    usable & seq_along(usable) == ranking[1L]
  }
  usable <- fit$estimable$effects
  c(best(first_half(usable)), best(second_half(usable)))
}
