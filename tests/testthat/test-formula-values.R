# Values that a formula takes from where it was written.

test_that("a function written in a formula keeps the values around it", {
  network <- sticky_network(sticky_panel(), "undirected")
  slope <- function(times) {
    paths <- function(a) a %*% a
    age <- times
    fit <- quiet_fit(network, ~ lagged(function(a, by = age) by * paths(a)), ~1)
    age <- 100
    c(coef(fit)[[2L]], coef(quiet(update(fit)))[[2L]])
  }
  expect_equal(slope(1), 4 * slope(4))
  older <- function(limit) {
    coef(quiet_fit(network, ~ sapply(age, function(x) x > limit), ~1))[[2L]]
  }
  expect_equal(older(40), coef(quiet_fit(network, ~ I(age > 40), ~1))[[2L]])
})

test_that("a matrix by step may name more nodes, but not fewer", {
  panel <- sticky_panel()
  network <- sticky_network(panel, "undirected")
  moods <- matrix(sin(1:108), 12L, dimnames = list(rownames(panel), NULL))
  estimates <- function(mood) {
    coef(quiet_fit(network, ~ absdiff(mood), ~1, ensemble = "conditional"))
  }
  expect_equal(estimates(rbind(other = 0, moods)), estimates(moods))
  expect_error(
    estimates(moods[-2L, ]), '11 rows for 12 nodes.*lacks "b"',
    class = "dynmaxent_formula"
  )
})
