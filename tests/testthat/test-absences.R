# Stays of all lengths, a gap for everyone, and some nodes away twice.
comings_and_goings <- function(n, kind = "undirected", model = NULL) {
  if (is.null(model)) model <- lasting_model(n, kind)
  network <- draw(model, 16)
  set.seed(2)
  holes <- list(
    steps = list(start = 8L, end = 8L),
    nodes = list(
      node = rep(seq_len(n), 3L),
      start = c(rep(1L, n), sample(12:20, n, TRUE), rep(6L, n)),
      end = c(sample(0:4, n, TRUE), rep(16L, n), sample(0:7, n, TRUE))
    ),
    dyads = list(
      from = 1:3, to = 4:6, start = c(5L, 9L, 1L), end = c(6L, 9L, 16L)
    )
  )
  holes$nodes <- lapply(holes$nodes, `[`, holes$nodes$start <= holes$nodes$end)
  network$holes <- normalise_holes(holes, n, 16L, kind, network$mode)
  network$runs <- plain_frame(
    merge_spans(network$runs, 16L, kind != "undirected", network$holes)
  )
  network
}

test_that("each node's exposure is what counting its dyads gives", {
  set.seed(5)
  for (kind in network_kinds) {
    panel <- random_panel(kind, holes = TRUE)
    seen <- !is.na(panel)
    both <- seen[, , -1L] & seen[, , -dim(seen)[3L]]
    if (kind != "bipartite") {
      for (step in seq_len(dim(both)[3L])) diag(both[, , step]) <- FALSE
    }
    fit <- quiet_fit(panel_network(panel, kind), shrink = 0.5)
    expect_equal(
      fit$exposure * fit$sampling$transitions,
      unname(colSums(sum_by_unit(both, kind)))
    )
  }
})

test_that("interpolation by epochs agrees with the direct sums", {
  for (kind in c("undirected", "directed")) {
    network <- comings_and_goings(if (kind == "directed") 260 else 520, kind)
    fast <- by_engine(network, "fast")
    direct <- by_engine(network, "direct")
    expect_identical(c(fast$engine, direct$engine), c("fast", "direct"))
    expect_equal(coef(fast), coef(direct), tolerance = 1e-8)
    expect_equal(logLik(fast), logLik(direct), tolerance = 1e-10)
    expect_equal(
      node_effects(fast), node_effects(direct), tolerance = 1e-4
    )
    expect_equal(
      vcov(fast, parm = 1:3), vcov(direct, parm = 1:3), tolerance = 1e-4
    )
  }
})

test_that("squared means by lags agree with the direct sums", {
  network <- comings_and_goings(520)
  squares <- function(engine) {
    with_information(by_engine(network, engine), "finite", function(core) {
      c(core$blocks("squared mean"), core$covary(sin(1:1040), "squared mean"))
    })
  }
  expect_equal(squares("fast"), squares("direct"), tolerance = 1e-6)
})

test_that("nodes that only come, or only go, take all lags at once", {
  withr::local_seed(1)
  network <- draw(lasting_model(520), 40)
  edge <- sample(c(1:6, 12, 22, 30), 520, replace = TRUE)
  for (stays in list(list(edge, 40), list(1, 41 - edge))) {
    data <- stay_network(
      network, stays[[1L]], stays[[2L]], unobserved = c(15, 16, 26)
    )
    fit <- quiet_fit(data, shrink = 0.1)
    sums <- function(engine, simd = "auto") {
      fit$control[c("engine", "simd")] <- list(engine, simd)
      with_information(fit, "finite", function(core) {
        lapply(c("covariance", "squared mean"), function(quantity) {
          list(core$blocks(quantity), core$covary(sin(1:1040), quantity))
        })
      })
    }
    direct <- sums("direct")
    for (kernel in cpp_kernels()) {
      expect_equal(sums("fast", kernel), direct, tolerance = 1e-6)
    }
  }
})

test_that("pair terms and random effects go with comings and goings", {
  network <- comings_and_goings(520)
  node_attributes(network)$group <- rep(c("a", "b"), 260)
  for (formula in c(~ node + nodematch(group), ~ (1 | node) + group)) {
    fits <- lapply(c("fast", "direct"), by_engine,
      network = network, alpha = formula
    )
    expect_equal(coef(fits[[1L]]), coef(fits[[2L]]), tolerance = 1e-6)
  }
})

test_that("a crowd that everyone meets rules out open parameters", {
  network <- draw(lasting_model(12, "directed"), 40)
  joining <- stay_network(network, rep(c(1, 10, 20), 4), 40)
  shifts <- stay_network(network, rep(c(1, 21), 6), rep(c(20, 40), 6))
  expect_false(may_be_unidentified(quiet_fit(joining, shrink = 0.1)))
  expect_true(may_be_unidentified(quiet_fit(shifts, shrink = 0.1)))
})
