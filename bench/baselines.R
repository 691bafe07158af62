# The same estimator, as a competent R user would write it.

dyad_matrices <- function(theta) {
  alpha <- utils::head(theta, length(theta) / 2)
  beta <- utils::tail(theta, length(theta) / 2)
  x <- tcrossprod(exp(-alpha))
  z <- tcrossprod(exp(-alpha - beta))
  gap <- sqrt((z - 1)^2 + 4 * x)
  lambda <- (1 + z + gap) / 2
  p <- (lambda - 1) / gap
  diag(p) <- 0
  list(p = p, q = p * z / lambda, z = z, gap = gap, lambda = lambda)
}

fit_by_nleqslv <- function(moments, ...) {
  target <- c(moments$degree, moments$persisting)
  equations <- function(theta) {
    dyads <- dyad_matrices(theta)
    c(colSums(dyads$p), colSums(dyads$q)) / target - 1
  }
  nleqslv::nleqslv(
    rep(0.5, length(target)), equations, ...,
    control = list(ftol = 1e-10, xtol = 1e-15, maxit = 500)
  )$x
}

covariance_matrix <- function(kk, kh, hh) {
  with_totals <- function(block) block + diag(colSums(block))
  kh <- with_totals(kh)
  rbind(cbind(with_totals(kk), kh), cbind(kh, with_totals(hh)))
}

# Newton's method with the analytic Hessian, and asymptotic standard errors.
fit_by_newton <- function(moments) {
  target <- c(moments$degree, moments$persisting)
  theta <- rep(0.5, length(target))
  repeat {
    dyads <- dyad_matrices(theta)
    p <- dyads$p
    q <- dyads$q
    eta <- dyads$gap / dyads$lambda
    kh <- 2 * q * (1 - p) / eta
    error <- c(colSums(p), colSums(q)) - target
    factor <- chol(covariance_matrix(
      p * (1 - p) * (2 - eta) / eta, kh,
      q * (1 - q) + kh * dyads$z / dyads$lambda
    ))
    if (max(abs(error / target)) < 1e-10) break
    step <- backsolve(factor, backsolve(factor, error, transpose = TRUE))
    theta <- theta + step / max(1, max(abs(step)) / 2)
  }
  list(
    theta = theta, se = sqrt(diag(chol2inv(factor)) / attr(moments, "steps"))
  )
}
