# The covariance of one dyad's (r, q) over the transitions `seen`, with half
# ends, from all its paths.
enumerated_covariance <- function(a, b, steps, seen) {
  paths <- all_paths(steps)
  before <- paths[, seen, drop = FALSE]
  after <- paths[, seen + 1L, drop = FALSE]
  counts <- cbind(rowSums(before != after) / 2, rowSums(before * after))
  chances <- path_chances(a, b, steps, "stationary")
  stats::cov.wt(counts, chances, method = "ML")$cov[c(1L, 2L, 4L)]
}

test_that("every kernel gives the covariance of stays with gaps", {
  steps <- 11L
  entry <- c(1, 1, 2, 4, 6, 1, 1, 3, 9, 1)
  exit <- c(11, 11, 11, 9, 11, 3, 7, 11, 11, 11)
  # Some ties last, and some alternate.
  model <- dynmaxent_model(
    seq(-0.5, 1.5, length.out = 10), seq(1.5, -1.6, length.out = 10)
  )
  for (unobserved in list(5, c(3, 6, 9))) {
    network <- stay_network(
      draw(model, steps), entry, exit, unobserved = unobserved
    )
    fit <- quiet_fit(network, shrink = 0.5)
    fit$theta <- model$theta
    seen <- !is.na(as.array(network))
    expected <- t(vapply(1:10, function(i) {
      rowSums(vapply(setdiff(1:10, i), function(j) {
        enumerated_covariance(
          sum(model$alpha[c(i, j)]), sum(model$beta[c(i, j)]), steps,
          which(seen[i, j, -1L] & seen[i, j, -steps])
        )
      }, double(3L)))
    }, double(3L))) / fit$sampling$transitions
    for (kernel in cpp_kernels()) {
      fit$control$simd <- kernel
      found <- with_information(fit, "finite", function(core) core$blocks())
      expect_equal(found, expected, tolerance = 1e-12)
    }
  }
})

test_that("every kernel's products, kept or not, are the dense matrix's", {
  for (kind in network_kinds) {
    n <- if (kind == "directed") 330 else 690
    fit <- quiet_fit(
      expected_moments(lasting_model(n, kind), 7),
      control = list(engine = "direct")
    )
    units <- length(fit$theta) / 2
    from_counts <- matrix(c(1, 0, -1, 1), 2L) %x% diag(units)
    columns <- matrix(sin(seq_len(6 * units)), ncol = 3L)
    expected <- from_counts %*% (
      moment_covariance(fit, 7) %*% crossprod(from_counts, columns)
    )
    for (kernel in cpp_kernels()) {
      fit$control$simd <- kernel
      found <- with_information(fit, "finite", function(core) {
        core$covary(columns)
      })
      # Blocks are kept in single precision from the second product on.
      expect_equal(found[, 1L], expected[, 1L], tolerance = 1e-12)
      expect_equal(found, expected, tolerance = 1e-7)
    }
  }
})
