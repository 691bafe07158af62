# The errors of one call. An object of this kind opens each Hessian once, when
# it is first needed, and works out each of its parts once:
#
#   bread      the products of the Hessian of the fit's own design;
#   free       those of a design in which only the nodes are free;
#   basis      the pooled coefficients, as working_basis() gives them;
#   influence  how those respond to the statistics;
#   response   how the working parameters follow them;
#   scores     what their cluster covariance is made from, and `cluster` that;
#   robust     the factor of the robust covariance;
#   pooled     their covariance, of the type that was asked for;
#   estimates  the `se`, `df` and `bias` of each of c(effects, shared);
#   moments    the covariance of each unit's fitted moments.

# A type of error is a `meat` for the model's sandwich, and functions of the
# errors for all `variances` with their `df`, for the `covariance` of some
# sources, for that of the `pooled` coefficients, and for the units' `moments`.
error_types <- function() {
  list(
    finite = model_type("finite"), asymptotic = model_type("asymptotic"),
    robust = robust_type(), cluster = cluster_type()
  )
}

covariance_types <- c("finite", "asymptotic", "robust", "cluster")

error_type <- function(fit, type, choices = covariance_types) {
  if (is.null(type)) {
    return(if (nrow(fit$coef_table)) "cluster" else "finite")
  }
  if (identical(type, "robust")) check_robust_fit(fit)
  check_choice(type, "type", choices)
}

# Calls `work` with the errors. Without `effects`, only the pooled coefficients
# get variances.
with_errors <- function(fit, type, work, effects = TRUE) {
  errors <- new_errors(fit, error_type(fit, type), effects, environment())
  on.exit(for (information in errors$opened) information$close(), add = TRUE)
  result <- work(errors)
  for (information in errors$opened) information$check()
  result
}

standard_errors <- function(fit, type, effects = TRUE) {
  with_errors(fit, type, function(errors) errors$estimates, effects)
}

new_errors <- function(fit, type, effects, frame) {
  errors <- list2env(list(fit = fit, type = type, effects = effects))
  of_type <- error_types()[[type]]
  open <- function(...) {
    information <- open_information(fit, of_type$meat, ..., frame = frame)
    errors$opened <- c(errors$opened, list(information))
    information
  }
  lazily <- function(name, value) {
    delayedAssign(name, value, assign.env = errors)
  }
  lazily("bread", open(few = !of_type$solves_all(errors)))
  frees_nodes <- ensemble_of(fit)$frees_nodes
  is_penalised <- has_random_terms(fit$design) || !is.null(model_prior(fit))
  # Products alone do not depend on the design, but for its penalty.
  bread_serves <- has_own_terms(fit$design) || !frees_nodes && !is_penalised
  lazily("free", if (bread_serves) {
    errors$bread
  } else {
    open(
      design = free_nodes, few = TRUE,
      products_only = type != "cluster" || !frees_nodes
    )
  })
  lazily("basis", working_basis(fit, is_pooled(fit)))
  lazily("influence", influence_of(fit, errors$bread, estimate_weights(
    fit, errors$basis$sources, errors$basis$working
  )))
  lazily("response", if (any(is_pooled(fit))) {
    shared_response(fit, errors$bread, errors$basis)
  })
  lazily("scores", cluster_scores(errors))
  lazily("cluster", if (any(is_pooled(fit))) cluster_in_both_bases(errors))
  lazily("robust", robust_factor(errors))
  lazily("pooled", of_type$pooled(errors))
  lazily("estimates", estimate_errors(errors, of_type))
  lazily("moments", if (any(all_estimable(fit))) of_type$moments(errors))
  errors$covariance <- function(sources) of_type$covariance(errors, sources)
  errors
}

# A bias below this many standard errors costs an interval under a point of
# coverage, and is left alone.
negligible_bias <- 0.25

# For each estimate its `se`, the `df` of its t distribution, and the `bias`
# that intervals and tests take off.
estimate_errors <- function(errors, of_type) {
  fit <- errors$fit
  estimable <- all_estimable(fit)
  found <- list(variances = double(length(estimable)), df = Inf)
  if (any(estimable)) found <- of_type$variances(errors)
  se <- replace(sqrt(pmax(found$variances, 0)), !estimable, NA)
  bias <- double(length(se))
  if (has_incidental_parameters(fit)) {
    shared <- -seq_len(effect_count(fit))
    bias[shared] <- incidental_bias(fit, errors$bread)
    bias[!estimable] <- 0
    bias <- bias * (largest_bias(errors, bias, se) > negligible_bias)
  }
  list(
    type = errors$type, se = se, df = rep_len(found$df, length(se)),
    bias = bias, clustered = isTRUE(found$clustered)
  )
}

# The largest bias of a feature's coefficient, or of what the attributes give a
# unit, in its standard errors. That of an intercept or a level would depend on
# the attributes' origins and references.
largest_bias <- function(errors, bias, se) {
  basis <- errors$basis
  values <- as_parameter_changes(
    shared_directions(errors$fit, basis$index, basis$working)
  )
  known <- drop((values != 0) %*% is.na(se[basis$sources])) == 0
  values <- values[known, , drop = FALSE]
  biases <- values %*% to_working(basis$map, bias[basis$sources])
  variances <- rowSums(values * (values %*% errors$pooled))
  max(abs(biases) / sqrt(pmax(variances, 0)), 0, na.rm = TRUE)
}

# The errors of the estimates, with those of the `sources` filled in that are
# single steps' and were left out, at the cost of a solve each.
with_step_errors <- function(errors, sources) {
  fit <- errors$fit
  found <- errors$estimates
  lacking <- intersect(sources, effect_count(fit) + which(is_stepwise(fit)))
  lacking <- lacking[is.na(found$se[lacking]) & all_estimable(fit)[lacking]]
  if (length(lacking)) {
    covariance <- as.matrix(errors$covariance(lacking))
    found$se[lacking] <- sqrt(pmax(diag(covariance), 0))
  }
  found
}
