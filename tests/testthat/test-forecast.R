test_that("forecasts are powers of the transition matrix", {
  fit <- dynmaxent(office)
  forecast <- predict(fit, horizon = c(0, 3, 1e6))
  ties <- split(forecast$ties, forecast$ties$horizon)
  dynamics <- edge_dynamics(fit)
  last <- as.array(office)[, , 120][cbind(dynamics$from, dynamics$to)]
  chance <- last
  for (step in 1:3) {
    chance <- chance * (1 - dynamics$p10) + (1 - chance) * dynamics$p01
  }
  expect_equal(ties[[1]]$probability, last)
  expect_equal(ties[[2]]$probability, chance)
  expect_equal(ties[[3]]$probability, dynamics$p)
  expect_equal(forecast$degree$expected[61:90], fitted(fit)$degree)
  expect_match(printed(forecast), "3 horizons from 0 steps to 1,000,000 steps")
})

test_that("degree intervals are exact quantiles", {
  model <- dynmaxent_model(rep(0.5, 60), -0.6)
  dynamics <- edge_dynamics(model, "1", "2")
  for (state in 0:1) {
    degree <- quiet(predict(model, state * (1 - diag(60)), level = 0.9))$degree
    chance <- if (state) 1 - dynamics$p10 else dynamics$p01
    expect_equal(
      unlist(degree[1, c("expected", "lower", "upper")], use.names = FALSE),
      c(59 * chance, qbinom(c(0.05, 0.95), 59, chance))
    )
  }
})

test_that("chosen nodes get the rows they have in the whole forecast", {
  for (kind in network_kinds) {
    model <- lasting_model(8, kind)
    start <- draw(model, 3)
    whole <- predict(model, start)$degree
    expect_equal(
      predict(model, start, nodes = c("n2", "n5"))$degree,
      frame_rows(whole, whole$node %in% c("n2", "n5"))
    )
  }
  expect_error(predict(model), "newdata", class = "dynmaxent_needs_more_detail")
})

test_that("a bipartite fit takes incidence matrices as new data", {
  withr::local_seed(1)
  ties <- array(rbinom(480, 1, 0.4), c(4, 4, 30))
  for (labels in list(NULL, list(letters[1:4], LETTERS[1:4], NULL))) {
    dimnames(ties) <- labels
    fit <- dynmaxent(quiet(temporal_network(ties, bipartite = TRUE)))
    expect_equal(quiet(predict(fit, ties[, , 30])), predict(fit))
    expect_equal(quiet(predict(fit, ties)), predict(fit))
  }
  expect_equal(node_effects(fit)$mode, rep(1:2, each = 4))
})

test_that("an unobserved dyad starts from when it was last seen", {
  model <- dynmaxent_model(rep(1, 3), -0.9)
  ties <- array(0, c(3, 3, 4))
  ties[1, 2, ] <- ties[2, 1, ] <- c(0, 1, NA, NA)
  ties[1, 3, ] <- ties[3, 1, ] <- NA
  forecast <- quiet(predict(model, ties))$ties
  later <- quiet(predict(model, 1 - diag(3), horizon = 3))$ties
  expect_equal(forecast$last, c(1, NA, 0))
  expect_equal(
    forecast$probability[1:2],
    c(later$probability[1], edge_dynamics(model)$p[1])
  )
})

test_that("scores equal those computed cell by cell", {
  model <- lasting_model(9)
  fit <- dynmaxent(draw(model, 60))
  ties <- as.array(with_holes(draw(model, 12, seed = 2)))
  scores <- quiet(score_forecasts(fit, ties, horizon = 2))
  dyads <- as.matrix(edge_dynamics(fit)[1:2])
  cells <- apply(ties, 3, function(snapshot) snapshot[dyads])
  after <- function(state) {
    quiet(predict(fit, state * (1 - diag(9)), horizon = 2))$ties$probability
  }
  chance <- cells[, 1:10] * after(1) + (1 - cells[, 1:10]) * after(0)
  outcome <- cells[, 3:12]
  seen <- !is.na(chance + outcome)
  chance <- chance[seen]
  outcome <- outcome[seen]
  ranks <- wilcox.test(
    chance[outcome == 1], chance[outcome == 0], exact = FALSE
  )
  expect_equal(unlist(scores[1, -1], use.names = FALSE), c(
    -mean(dbinom(outcome, 1, chance, log = TRUE)), mean((chance - outcome)^2),
    unname(ranks$statistic) / sum(outcome) / sum(1 - outcome)
  ))
  expect_equal(scores$brier[4], mean(cells[, 1:10][seen] != outcome))
  expect_error(
    quiet(score_forecasts(fit, ties, horizon = 20)),
    class = "dynmaxent_too_little_data"
  )
})

test_that("scores find memory and differences only where they are", {
  unlike <- dynmaxent_model(seq(0.5, 3, length.out = 25), -1.2)
  loss <- score_forecasts(dynmaxent(draw(unlike, 400)))$log_loss
  expect_lt(loss[1], min(loss[2:4]) - 0.01)
  expect_lt(loss[1], loss[5])
  loss <- score_forecasts(dynmaxent(draw(dynmaxent_model(rep(1, 25), 0), 400)))
  expect_lt(diff(range(loss$log_loss[1:3])), 0.002)
  ties <- as.array(office)
  ties[1, , 1:90] <- ties[, 1, 1:90] <- 0
  expect_match(
    printed(score_forecasts(quiet_fit(ties))), "Refit with `(1 | node)`",
    fixed = TRUE
  )
})

test_that("nodes that left stay absent unless they are called back", {
  present <- outer(rep(c(90, 120), c(3, 27)), 1:120, `>=`)
  ties <- with_absences(as.array(office), present)
  ties[, , 120] <- NA
  fit <- quiet_fit(ties)
  forecast <- predict(fit)
  back <- predict(fit, absent = character())
  left <- c("p01", "p02", "p03")
  gone <- back$ties$from %in% left
  expect_equal(forecast$absent, left)
  expect_true(all(back$ties$probability[gone] > 0))
  expect_equal(forecast$ties$probability, back$ties$probability * !gone)
  expect_equal(
    sum(forecast$degree$expected), 2 * sum(back$ties$probability[!gone])
  )
  expect_equal(forecast$degree$upper[1:3], c(0, 0, 0))
  expect_match(printed(forecast), "Absent, so without ties: 3 nodes")
  expect_equal(quiet(predict(fit, ties[-(1:3), -(1:3), 119]))$absent, left)
  expect_equal(predict(fit, absent = "p09")$absent, "p09")
  expect_error(predict(fit, absent = "x"), class = "dynmaxent_unknown_node")
})

test_that("nodes that fell silent are named", {
  ties <- as.array(office)
  ties[1, , 61:120] <- ties[, 1, 61:120] <- 0
  forecast <- predict(quiet_fit(ties))
  expect_equal(forecast$silent, "p01")
  expect_match(printed(forecast), "Give those that have left as `absent`")
  expect_length(predict(dynmaxent(office))$silent, 0)
})

test_that("chances that are artefacts of a limit are marked", {
  fit <- frozen_fit()
  for (result in list(edge_dynamics(fit), predict(fit))) {
    table <- if (is.data.frame(result)) result else result$ties
    expect_equal(table$at_limit, table$from == "31" | table$to == "31")
    expect_match(printed(result), "30 dyads .* artefacts")
  }
  expect_null(edge_dynamics(quiet(update(fit, shrink = 0.1)))$at_limit)
})

test_that("the per-pair baseline follows its sequential definition", {
  withr::local_seed(1)
  ties <- array(runif(2560) < rbeta(64, 0.4, 1.2), c(8, 8, 40)) + 0
  ties[1, 2, 5:9] <- NA
  network <- quiet(temporal_network(ties, directed = TRUE))
  training <- window(network, 1, 30)
  chain <- edge_dynamics(quiet_fit(training, ~1, ~1))[1, ]
  odds <- c(chain$p01 / (1 - chain$p01), (1 - chain$p10) / chain$p10)
  cells <- apply(ties, 3, function(m) m[row(m) != col(m)])
  # The log loss out of one state, learning during the first 30 steps.
  loss <- function(weight, state, scored) {
    events <- others <- total <- 0
    for (step in 1:39) {
      own <- odds[state + 1] * (weight + events) /
        (weight + odds[state + 1] * others)
      after <- ifelse(cells[, step] == state, cells[, step + 1], NA)
      if (step %in% scored) {
        chances <- dbinom(after, 1, own / (1 + own))
        total <- total - sum(log(chances), na.rm = TRUE)
      }
      events <- events + (step < 30 & after %in% 1)
      others <- others + (step < 30 & after %in% 0)
    }
    total
  }
  held_out <- vapply(0:1, function(state) {
    best <- optimize(loss, c(0.01, 50), state, 1:29, tol = 1e-7)$minimum
    loss(best, state, 30:39)
  }, 0)
  scores <- score_forecasts(quiet_fit(network, shrink = 0.3))
  expect_equal(scores$model[5], "per pair")
  expect_equal(scores$log_loss[5], sum(held_out) / 560, tolerance = 1e-4)
  expect_equal(which.min(scores$log_loss), 5)
})

test_that("steps that were fitted are flagged, in any container", {
  fit <- dynmaxent(window(office, 21, 100))
  overlap <- function(newdata) {
    attr(quiet(score_forecasts(fit, newdata)), "overlap")
  }
  expect_warning(
    scores <- score_forecasts(fit, office), class = "dynmaxent_overlap"
  )
  expect_match(printed(scores), "overlaps the training data in 79 scored steps")
  expect_equal(overlap(as.array(office)[, , 91:120]), 9)
  expect_equal(overlap(window(office, 100, 120)), 0)
  expect_equal(overlap(simulate(fit, seed = 1)[[1]]), 0)
  scores <- score_forecasts(dynmaxent(degree_series(office)), office)
  expect_match(printed(scores), "could not be checked for overlap")
})
