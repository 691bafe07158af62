test_that("shrinking matches the pulled statistics, with finite estimates", {
  on <- rep(1, 6)
  network <- paths(6, "1-2" = on, "3-4" = c(0, 1, 1, 0, 1, 0), "4-5" = 1:6 == 3)
  fit <- expect_silent(dynmaxent(network, shrink = 0.2))
  moments <- node_moments(network)
  for (name in c("degree", "persisting")) {
    expect_equal(
      fitted(fit)[[name]], 0.8 * moments[[name]] + 0.2 * mean(moments[[name]])
    )
  }
  expect_true(all(is.finite(confint(fit))))
  expect_equal(
    unname(coef(dynmaxent(office, shrink = 1))[c(1, 31)]),
    unname(coef(dynmaxent(office, alpha = ~1, beta = ~1)))
  )
  expect_error(dynmaxent(office, shrink = 2), class = "dynmaxent_argument")
})

test_that("cross-validation scores true one-step forecasts", {
  network <- draw(lasting_model(12), 21)
  fit <- dynmaxent(network, shrink = "cv")
  ties <- as.array(network)
  loss <- function(known, held) {
    fold <- dynmaxent(window(network, 1, known), shrink = 0.3)
    vapply(list(held, rev(held)), function(steps) {
      score_forecasts(fold, ties[, , steps])$log_loss[1]
    }, 0)
  }
  losses <- fit$shrink_losses
  expect_equal(
    losses$log_loss[losses$shrink == 0.3],
    mean(c(loss(11, 11:16), loss(16, 16:21))),
    tolerance = 1e-5
  )
  expect_equal(fit$shrink, losses$shrink[which.min(losses$log_loss)])
  expect_equal(
    coef(dynmaxent(degree_series(network), shrink = "cv")), coef(fit)
  )
  expect_error(
    dynmaxent(node_moments(network), shrink = "cv"),
    class = "dynmaxent_needs_more_detail"
  )
  expect_error(
    dynmaxent(window(network, 1, 2), shrink = "cv"),
    class = "dynmaxent_too_little_data"
  )
})

test_that("cross-validation shrinks noise and keeps real differences", {
  alike <- draw(dynmaxent_model(rep(2, 40), -1.5), 20)
  unlike <- draw(dynmaxent_model(seq(0, 4, length.out = 40), -0.5), 300)
  expect_gte(dynmaxent(alike, shrink = "cv")$shrink, 0.6)
  expect_lte(dynmaxent(unlike, shrink = "cv")$shrink, 0.03)
})

test_that("cross-validated fits beat one chain on real data", {
  football <- quiet(read_temporal_network(
    real_file("football_results.csv"),
    from = "home_team", to = "away_team", step = "year",
    window = c("1990-01-01", "2025-12-31")
  ))
  conference <- quiet(read_temporal_network(
    real_file("SFHH_tij.dat.gz"),
    time = 1, from = 2, to = 3, step = 300
  ))
  networks <- list(workplace(86400), workplace(3600), conference, football)
  for (network in networks) {
    loss <- score_forecasts(quiet_fit(network, shrink = "cv"))$log_loss
    expect_lt(loss[1], loss[3])
  }
})
