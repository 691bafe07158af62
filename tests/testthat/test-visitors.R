# Nodes whose stays are so short that few of them meet.

short_stays <- function(n = 520) {
  set.seed(3)
  alpha <- stats::rnorm(n, 0.4, 0.1)
  network <- draw(dynmaxent_model(alpha, 0.2 - alpha), 600)
  entry <- round(seq(1, 589, length.out = n))
  stay_network(network, entry, entry + 11)
}

visitors <- short_stays()

test_that("short stays are listed, and their errors are exact", {
  network <- visitors
  listed <- by_engine(network, "auto")
  direct <- by_engine(network, "direct")
  expect_identical(listed$engine, "fast")
  expect_equal(coef(listed), coef(direct), tolerance = 1e-8)
  for (type in c("finite", "asymptotic")) {
    expect_equal(
      node_effects(listed, type = type)$se_beta[c(1, 200, 520)],
      unname(
        sqrt(diag(vcov(direct, type = type, parm = 520 + c(1, 200, 520))))
      ),
      tolerance = 1e-5
    )
  }
})

test_that("two who meet no one else are unidentified among many", {
  network <- visitors
  ties <- rbind(
    as.data.frame(network),
    data.frame(from = "a", to = "b", start = c(603, 607), end = c(605, 608))
  )
  stays <- rbind(
    node_attributes(network),
    data.frame(node = c("a", "b"), entry = 601, exit = 612)
  )
  fit <- quiet_fit(
    quiet_network(ties, step = 1, window = c(1, 612), nodes = stays)
  )
  expect_true(fit$converged)
  expect_identical(which(fit$status == "unidentified"), 521:522)
})

# Nobody is there at night, so no two days share a dyad.
days_of_visits <- function(kind, days = 30L, daily = 18L) {
  n <- days * daily
  model <- lasting_model(n, kind, level = 0.3)
  entry <- rep(50L * (seq_len(days) - 1L), each = daily) + seq_len(daily)
  pieces <- lapply(split(seq_len(n), rep(1:days, each = daily)), function(k) {
    own <- lasting_model(daily, kind, seed = k[1L], level = 0.3)
    ties <- as.data.frame(draw(own, 48, seed = k[1L]))
    for (end in c("from", "to")) {
      ties[[end]] <- model$nodes$node[k[match(ties[[end]], own$nodes$node)]]
    }
    for (time in c("start", "end")) {
      ties[[time]] <- ties[[time]] + entry[k[1L]] - 1L
    }
    ties
  })
  list(
    ties = do.call(rbind, pieces), kind = kind, steps = 50L * days,
    stays = data.frame(node = model$nodes$node, entry, exit = entry + 29L)
  )
}

visits_network <- function(visits, nodes = visits$stays$node) {
  ties <- visits$ties
  quiet_network(
    ties[ties$from %in% nodes & ties$to %in% nodes, ],
    step = 1, window = c(1, visits$steps), directed = visits$kind == "directed",
    nodes = visits$stays[visits$stays$node %in% nodes, ]
  )
}

test_that("each day of visits is fitted as it would be alone", {
  for (kind in c("undirected", "directed")) {
    visits <- days_of_visits(kind)
    network <- visits_network(visits)
    fit <- quiet_fit(network)
    expect_true(fit$converged)
    day <- visits$stays$node[37:54]
    chains <- function(fit) edge_dynamics(fit, day[1:9], day[10:18])[-(1:2)]
    expect_equal(
      chains(fit), chains(quiet_fit(visits_network(visits, day))),
      tolerance = 1e-7
    )
    alone <- quiet_fit(network, control = list(threads = 1))
    expect_identical(alone$theta, fit$theta)
  }
})

test_that("a visitor without a finite estimate holds back no other day", {
  visits <- days_of_visits("undirected")
  regular <- quiet_fit(visits_network(visits))
  ties <- visits$ties
  visits$ties <- rbind(
    ties[ties$from != "n5" & ties$to != "n5", ],
    data.frame(from = "n5", to = "n6", start = 1L, end = 49L)
  )
  network <- visits_network(visits)
  fit <- quiet_fit(network)
  direct <- by_engine(network, "direct")
  expect_true(fit$converged)
  expect_identical(fit$status, direct$status)
  expect_identical(fit$status[5L], "frozen")
  expect_equal(coef(fit), coef(direct), tolerance = 1e-6)
  expect_equal(fit$alpha[-(1:18)], regular$alpha[-(1:18)], tolerance = 1e-9)
})
