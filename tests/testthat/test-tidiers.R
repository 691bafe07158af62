test_that("broom reads a fit under its own column names", {
  skip_if_not_installed("broom")
  fit <- dynmaxent(office, beta = ~department)
  tidied <- broom::tidy(fit, conf.int = TRUE, conf.level = 0.9)
  expect_named(
    tidied, names(broom::tidy(lm(dist ~ speed, cars), conf.int = TRUE))
  )
  expect_equal(tidied$estimate, unname(coef(fit)))
  expect_equal(tidied$conf.low, unname(confint(fit, level = 0.9)[, 1]))
  expect_warning(broom::tidy(fit, conf.itn = TRUE), class = "dynmaxent_unused")
  glanced <- broom::glance(fit)
  expect_equal(
    unlist(glanced[c("AIC", "BIC", "nobs")], use.names = FALSE),
    c(AIC(fit), BIC(fit), 435 * 120)
  )
  augmented <- broom::augment(fit)
  expect_equal(augmented$department, office$nodes$department)
  expect_equal(augmented$.resid.persisting, residuals(fit)$persisting)
  directed <- broom::augment(dynmaxent(draw(lasting_model(5, "directed"), 300)))
  expect_equal(directed$role, rep(c("out", "in"), each = 5))
})

test_that("a fit without coefficients has all the columns, and no rows", {
  skip_if_not_installed("generics")
  empty <- generics::tidy(quiet_fit(office, ~0, ~0), conf.int = TRUE)
  expect_named(empty, names(generics::tidy(quiet_fit(office), conf.int = TRUE)))
  expect_identical(nrow(empty), 0L)
})
