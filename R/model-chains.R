# From a model's parameters to its dyads' Markov chains.

# Under time terms, the chains of the dyads' average chances.
chains_at <- function(model, theta, dyads) {
  if (is_timed(model)) {
    model$theta <- theta
    return(average_chains(model, dyads))
  }
  do.call(cpp_chains, dyad_sums(model, theta, dyads))
}

# The chains without any pair effects; for a fit, at its limit.
base_chains <- function(model, dyads) {
  chain <- chains_at(model, model$theta, dyads)
  if (!is_fit(model)) {
    return(chain)
  }
  if (!is.null(model$stages)) chain <- chains_in_limit(model, dyads, chain)
  unseen <- model$status == "unobserved"
  if (!any(unseen)) {
    return(chain)
  }
  lapply(
    chain, replace,
    unseen[dyads$from] | unseen[receiving_unit(model, dyads$to)], NA
  )
}

# A tiny rate that keeps falling along the path to the limit is zero there.
chains_in_limit <- function(fit, dyads, chain) {
  stages <- lapply(fit$stages, chains_at, model = fit, dyads = dyads)
  for (name in c("p", "off", "q", "p01", "p10", "decay")) {
    vanishes <- chain[[name]] < 1e-4 &
      stages$later[[name]] < stages$earlier[[name]] / 1.5
    chain[[name]][vanishes] <- 0
  }
  chain$p[chain$off == 0] <- 1
  chain
}
