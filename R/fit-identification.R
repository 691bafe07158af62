# Which finite parameters the data leave open.

# Variances are computed twice, the second time with a tenth of the ridge and a
# stage nearer the limit. One that then doubles has no bound: its parameter lies
# in the Hessian's null space.
mark_unidentified <- function(fit) {
  if (!any(fit$estimable$effects) || !may_be_unidentified(fit)) {
    return(fit)
  }
  probe <- at_reference(fit)
  probe$shrink <- 0
  stages <- fit$stages
  if (is.null(stages)) stages <- list(fit$theta, fit$theta)
  variances <- function(theta, ridge) {
    probe$theta <- theta
    quietly(with_information(
      probe, "asymptotic", ridge = ridge, function(information) {
        if (information$exact) model_variances(probe, information)
      }
    ))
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
