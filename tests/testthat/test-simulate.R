# Many dyads with the same law, in one draw.
alike <- function(a, b) {
  dynmaxent_model(rep(a / 2, 200), b / 2)
}

# How often each row of all_paths() was drawn.
path_counts <- function(network) {
  ties <- as.array(network)
  code <- matrix(ties, ncol = network$steps) %*% 2^(seq_len(network$steps) - 1)
  tabulate(1 + code[upper.tri(ties[, , 1])], 2^network$steps)
}

laws <- list(c(2, -1.8), c(-1, 2), c(5, -5), c(-3, 8), c(0.5, Inf))

test_that("networks follow the exact law of all paths, in every ensemble", {
  for (law in laws) {
    for (ensemble in ensembles) {
      network <- draw(alike(law[1], law[2]), 5, ensemble = ensemble)
      chances <- path_chances(law[1], min(law[2], 700), 5, ensemble)
      expect_distribution(path_counts(network), chances * (chances > 1e-200))
    }
  }
})

test_that("draws from a table of the dyads' laws follow the same law", {
  withr::local_seed(1)
  for (law in c(laws, list(c(-30, 60)))) {
    simulator <- with_run_laws(new_simulator(alike(law[1], law[2]), 5))
    expect_length(simulator$laws, 4 * choose(200, 2))
    chances <- path_chances(law[1], min(law[2], 700), 5, "stationary")
    expect_distribution(
      path_counts(draw_data(simulator)), chances * (chances > 1e-12)
    )
  }
  always <- draw_data(with_run_laws(new_simulator(alike(50, -51), 5)))
  expect_identical(path_counts(always)[32], 19900L)
  expect_null(with_run_laws(new_simulator(alike(12, 0), 5))$laws)
})

test_that("a table gives each dyad its own law, in every kind of network", {
  withr::local_seed(2)
  for (kind in network_kinds) {
    model <- lasting_model(12, kind)
    simulator <- with_run_laws(new_simulator(model, 2e5))
    expect_equal(
      moment_vector(node_moments(draw_data(simulator))),
      moment_vector(expected_moments(model)),
      tolerance = 0.01
    )
  }
})

test_that("a start is the step before the first", {
  for (before in 0:1) {
    for (law in laws[1:2]) {
      start <- before * (1 - diag(200))
      network <- quiet(draw(alike(law[1], law[2]), 4, start = start))
      expect_distribution(
        path_counts(network),
        path_chances(law[1], law[2], 4, "stationary", before)
      )
    }
  }
  frozen <- dynmaxent_model(rep(30, 30), -30, nodes = rev(office$nodes$node))
  expect_equal(
    as.array(draw(frozen, 1, start = office))[30:1, 30:1, 1],
    as.array(office)[, , 120]
  )
})

# The exact joint law of a dyad's ties and lasting ties, by recursion.
count_chances <- function(a, b, steps) {
  chain <- eigen_chain(a, b)
  off <- on <- matrix(0, steps + 1, steps + 1)
  off[1, 1] <- chain$start[1]
  on[2, 1] <- chain$start[2]
  for (step in 2:steps) {
    formed <- off * chain$move[1, 2]
    lasting <- cbind(0, on[, -(steps + 1)]) * chain$move[2, 2]
    off <- off * chain$move[1, 1] + on * chain$move[2, 1]
    on <- rbind(0, (formed + lasting)[-(steps + 1), ])
  }
  c(off + on)
}

# One hub and many leaves, so that each leaf shows one dyad.
leaf_counts <- function(law, steps, ensemble = "stationary") {
  model <- dynmaxent_model(rep(law[1] / 2, 40001), law[2] / 2, bipartite = "1")
  moments <- draw(model, steps, output = "moments", ensemble = ensemble)
  pairs <- moments$persisting * (steps - (ensemble != "periodic"))
  cell <- round(1 + moments$degree * steps + (steps + 1) * pairs)
  tabulate(cell[-1], (steps + 1)^2)
}

test_that("moments follow the exact law of the two counts", {
  for (law in laws[1:4]) {
    # The longer chain is drawn in blocks, which overshoot and are halved.
    for (steps in c(2, 6, 90)) {
      expect_distribution(
        leaf_counts(law, steps), count_chances(law[1], law[2], steps)
      )
    }
    for (ensemble in c("periodic", "open")) {
      paths <- all_paths(6)
      cell <- 1 + rowSums(paths) + 7 * path_pairs(paths, ensemble == "periodic")
      chances <- tapply(
        path_chances(law[1], law[2], 6, ensemble), factor(cell, 1:49), sum,
        default = 0
      )
      expect_distribution(leaf_counts(law, 6, ensemble), c(chances))
    }
  }
})

test_that("every sampler has the model's mean and covariance", {
  cases <- list(
    list("undirected", "moments", 1e9, "stationary"),
    list("directed", "moments", 40, "periodic"),
    list("bipartite", "series", 40, "open"),
    list("directed", "network", 40, "stationary")
  )
  for (case in cases) {
    model <- lasting_model(5, case[[1]])
    steps <- case[[3]]
    draws <- simulate(model, 1500, 1, steps, case[[2]], ensemble = case[[4]])
    values <- t(sapply(draws, function(x) moment_vector(node_moments(x))))
    mean <- moment_vector(expected_moments(model, steps, case[[4]]))
    covariance <- moment_covariance(model, steps, case[[4]]) / steps
    se <- sqrt(diag(covariance))
    expect_lt(max(abs(colMeans(values) - mean) / se) * sqrt(1500), 4)
    expect_lt(max(abs(cov(values) - covariance) / tcrossprod(se)), 0.17)
  }
})

test_that("thinning gives unequal dyads their own chance of a tie", {
  withr::local_seed(1)
  alpha <- c(runif(398, 1, 6), Inf, 2)
  model <- dynmaxent_model(alpha, c(runif(399, -0.1, 1), Inf) - pmin(alpha, 9))
  dynamics <- edge_dynamics(model)
  chance <- 1 - (1 - dynamics$p) * (1 - dynamics$p01)^2
  runs <- draw(model, 3)$runs
  tied <- paste(dynamics$from, dynamics$to) %in% paste(runs$from, runs$to)
  bins <- rowsum(
    cbind(tied - chance, chance * (1 - chance)), round(log(chance + 1e-4))
  )
  expect_lt(max(abs(bins[, 1]) / sqrt(bins[, 2])), 4)
})

test_that("a large sparse network costs its runs, and keeps every label", {
  model <- dynmaxent_model(seq(6, 8, length.out = 2e5), -5)
  network <- draw(model, 10)
  expected <- 10 * sum(expected_moments(model)$degree) / 2
  expect_equal(sum(span_lengths(network$runs)), expected, tolerance = 0.02)
  expect_equal(network$nodes$node, model$nodes$node)
})

test_that("seeds work as in stats::simulate", {
  model <- lasting_model(6)
  withr::local_seed(5)
  before <- .Random.seed
  seeded <- simulate(model, 2, seed = 9, steps = 20)
  expect_identical(.Random.seed, before)
  expect_equal(attr(seeded, "seed"), structure(9, kind = as.list(RNGkind())))
  expect_false(identical(seeded[[1]], seeded[[2]]))
  expect_identical(attr(simulate(model, steps = 20), "seed"), before)
  set.seed(9)
  expect_identical(c(simulate(model, 2, steps = 20)), c(seeded))
})

test_that("requests that are too large or have no meaning are refused", {
  model <- lasting_model(300)
  expect_error(
    simulate(model, steps = 1e9), "TB.*moments",
    class = "dynmaxent_too_large"
  )
  expect_error(
    simulate(model, 1e9, steps = 5, output = "moments"),
    class = "dynmaxent_too_large"
  )
  expect_error(simulate(model), "Give `steps`", class = "dynmaxent_argument")
  fit <- dynmaxent(office)
  expect_error(
    simulate(fit, start = office, ensemble = "open"),
    class = "dynmaxent_unsupported"
  )
  expect_error(
    simulate(fit, start = with_holes(office)), "unobserved",
    class = "dynmaxent_unsupported"
  )
  expect_error(
    simulate(
      lasting_model(5), steps = 2, start = draw(lasting_model(5, "directed"), 2)
    ),
    "kind",
    class = "dynmaxent_argument"
  )
})
