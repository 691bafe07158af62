kinds <- c("undirected", "directed", "bipartite")

test_that("the bulk gives what all dyads give, for every kind of term", {
  formulas <- list(
    ~ past(),
    ~ activity(1) + nodematch(team) + absdiff(age) + trend() + inertia():age,
    ~ age + nodemix(team) + each_step() + nodematch(home) + recency(),
    ~ nodematch(team, diff = TRUE):trend() + nodematch(team):activity(0) +
      offset(met_before()) + offset(activity())
  )
  cases <- expand.grid(
    formula = seq_along(formulas), kind = kinds, mutual = c(FALSE, TRUE),
    stringsAsFactors = FALSE
  )
  cases <- cases[!cases$mutual | cases$kind == "directed", ]
  for (k in seq_len(nrow(cases))) {
    alpha <- formulas[[cases$formula[k]]]
    beta <- ~ activity(0) + met_before()
    if (cases$kind[k] == "directed" && cases$formula[k] == 4L) {
      alpha <- ~ nodematch(team, diff = TRUE):trend() + offset(absdiff(age / 9))
    }
    if (cases$mutual[k]) {
      alpha[[2L]] <- bquote(
        .(alpha[[2L]]) + mutual() + mutual():nodematch(team)
      )
      beta <- ~ mutual() + shared_partners()
    }
    network <- sparse_network(cases$kind[k], holes = k %% 3L > 0L, seed = k)
    fits <- by_both_routes(network, alpha, beta)
    expect_identical(c(fits$fast$engine, fits$direct$engine), names(fits))
    expect_routes_agree(fits, coef)
    expect_routes_agree(fits, logLik, 1e-10)
    expect_routes_agree(fits, vcov, 1e-7)
    expect_routes_agree(fits, function(fit) panel_steps(fit, fit$theta))
  }
})

test_that("nodes' own effects and their errors are those of all dyads", {
  skip_on_cran()
  for (kind in kinds) {
    network <- sparse_network(kind, size = 110L, steps = 12L, holes = TRUE)
    own <- if (kind == "directed") ~ node + mutual() else ~ node + recency()
    fits <- by_both_routes(network, own, ~ activity(0))
    expect_routes_agree(fits, coef, 1e-7)
    expect_routes_agree(fits, function(fit) fit$status)
    fits <- by_both_routes(network, ~ (1 | node) + past(), ~ 1)
    expect_routes_agree(fits, coef, 1e-6)
    expect_routes_agree(fits, confint, 1e-5)
  }
})

test_that("scores and effects are those of all dyads", {
  skip_on_cran()
  for (kind in kinds) {
    network <- sparse_network(kind, holes = TRUE, steps = 9L)
    alpha <- ~ past() + nodematch(team) + age
    if (kind == "directed") alpha <- ~ past() + nodematch(team) + mutual()
    # The terms of past() are so alike that where the solver stops would show.
    fits <- by_both_routes(network, alpha, ~ inertia(), tolerance = 1e-12)
    expect_routes_agree(fits, function(fit) {
      unlist(score_forecasts(fit)[1L, -1L])
    })
    expect_routes_agree(fits, function(fit) tie_effects(fit)$ratio)
  }
})

test_that("a forecast in bulk has the likeliest ties and the degrees of all", {
  for (kind in kinds) {
    alpha <- ~ past() + nodematch(team) + trend()
    if (kind == "directed") alpha <- ~ past() + nodematch(team) + mutual()
    fit <- by_both_routes(sparse_network(kind), alpha, ~ inertia())$fast
    listed <- quiet(predict(fit, top = 900))
    in_bulk <- withr::with_options(
      list(dynmaxent.memory_limit = 5e5), quiet(predict(fit, top = 900))
    )
    expect_identical(c(listed$in_bulk, in_bulk$in_bulk), c(FALSE, TRUE))
    expect_equal(
      in_bulk$ties$probability, listed$ties$probability, tolerance = 1e-10
    )
    expect_identical(anyDuplicated(in_bulk$ties[c("from", "to")]), 0L)
    means <- c("expected", "stationary")
    expect_equal(in_bulk$degree[means], listed$degree[means], tolerance = 1e-9)
    expect_lte(max(abs(in_bulk$degree$upper - listed$degree$upper)), 1)
  }
  withr::local_options(dynmaxent.memory_limit = 5e5)
  expect_error(predict(fit, horizon = 2), "only the next step")
})

test_that("draws of the bulk have each dyad's own chance", {
  skip_on_cran()
  withr::local_seed(1)
  for (kind in kinds) {
    alpha <- ~ activity() + met_before() + nodematch(team)
    if (kind == "directed") alpha <- ~ activity() + nodematch(team) + mutual()
    fit <- by_both_routes(sparse_network(kind), alpha, ~1)$fast
    sampling <- next_transition(
      fit, snapshot_reader(fit$data)(1L), all_followers(fit)
    )
    system <- panel_system(fit, fit$theta, sampling)
    draws <- replicate(400L, dyad_keys(fit, cpp_panel_draw(system)))
    dyads <- forecast_dyads(fit, seq_len(node_count(fit)), 1, NULL)
    counts <- tabulate(
      match(unlist(draws), dyad_keys(fit, dyads)), length(dyads$from)
    )
    expect_identical(sum(counts), sum(lengths(lapply(draws, unique))))
    chance <- panel_chances(fit, sampling, dyads)[, 2L]
    # In classes of rising chance, and by sender.
    for (class in list(cut(rank(chance), 20L), dyads$from %% 20L)) {
      excess <- rowsum(counts - 400 * chance, class)
      variance <- rowsum(400 * chance * (1 - chance), class)
      expect_lt(sum(excess^2 / variance), stats::qchisq(0.999, 20) * 1.3)
    }
  }
})

test_that("threads change no digit, and instruction sets only the last", {
  skip_on_cran()
  network <- sparse_network("directed", size = 200L, steps = 12L)
  results <- function(...) {
    fit <- quiet(dynmaxent(
      network, ~ past() + mutual() + nodematch(team), ~ inertia() + mutual(),
      control = dynmaxent_control(...)
    ))
    expect_identical(fit$engine, "fast")
    list(coef(fit), vcov(fit), logLik(fit))
  }
  one <- results(threads = 1)
  expect_identical(results(threads = 2), one)
  for (simd in cpp_kernels()) {
    expect_equal(results(simd = simd), one, tolerance = 1e-8)
  }
})

test_that("a dense lagged() that is not kept gives what a kept one does", {
  network <- sparse_network("directed", size = 30L, holes = TRUE)
  calls <- 0
  distance <- function(a) {
    calls <<- calls + 1
    1 / (1 + a %*% t(a) + outer(rowSums(a), colSums(a)))
  }
  results <- function() {
    fit <- quiet_fit(
      network, ~ lagged(distance) + inertia(), ~ lagged(distance)
    )
    list(coef(fit), vcov(fit), logLik(fit), predict(fit)$ties)
  }
  kept <- results()
  few <- calls
  withr::local_options(dynmaxent.memory_limit = 5e5)
  expect_equal(results(), kept, tolerance = 1e-10)
  expect_gt(calls, 3 * few)
})

test_that("a sample of the pairs never tied ignores names and routes", {
  skip_on_cran()
  panel <- sparse_panel("undirected", size = 420L, steps = 25L)
  errors <- function(panel, engine) {
    fit <- quiet(dynmaxent(
      temporal_network(panel), ~ inertia() + activity(), ~1,
      control = dynmaxent_control(engine = engine)
    ))
    sqrt(diag(vcov(fit)))
  }
  turned <- withr::with_seed(1, sample(420L))
  expect_equal(
    errors(unname(panel[turned, turned, ]), "direct"), errors(panel, "fast"),
    tolerance = 1e-7
  )
})

test_that("work that would take hours or too much memory says so first", {
  withr::local_seed(1)
  nodes <- data.frame(node = 1:30000, age = stats::runif(30000))
  ties <- data.frame(from = 1:300, to = 301:600, time = rep(1:30, 10))
  network <- quiet(temporal_network(ties, nodes = nodes))
  withr::local_options(dynmaxent.memory_limit = 1e9)
  expect_error(dynmaxent(network, ~ activity():age), "dense")
  withr::local_options(dynmaxent.memory_limit = 1e12)
  notice <- tryCatch(
    dynmaxent(network, ~ activity():age, ~1), dynmaxent_slow = conditionMessage
  )
  expect_match(notice, "hours")
})
