test_that("the paper's study lands on what theory predicts", {
  model <- paper_model(50)
  study <- recovery_study(model, steps = 1e5, replications = 100, seed = 1)
  report <- summary(study)
  predicted <- sqrt(diag(solve(moment_covariance(model))) / 1e5)
  expect_equal(report$predicted_mean_rmse, mean(predicted), tolerance = 1e-4)
  expect_lt(abs(report$mean_rmse / mean(predicted) - 1), 0.05)
  expect_lt(report$max_rmse, 0.012)
  expect_lt(abs(report$coverage - 0.95), 0.01)
  expect_lt(abs(report$mean_z), 0.03)
  expect_equal(study$truth, coef(model))
  expect_equal(report$failed + report$degenerate, 0)
})

test_that("degenerate and failed replications are counted", {
  study <- recovery_study(dynmaxent_model(rep(2, 8), 0), 20, 20, seed = 1)
  report <- summary(study)
  expect_equal(report$degenerate, sum(rowSums(is.na(study$se)) > 0))
  expect_gt(report$degenerate, 10)
  expect_true(is.finite(report$mean_rmse))
  expect_match(printed(study), "Left out")
  one_step <- new_simulator(dynmaxent(office), steps = 1)
  expect_equal(
    recover_once(dynmaxent(office), "finite", one_step)$outcome, "failed"
  )
  expect_error(
    recovery_study(dynmaxent_model(c(1, 1, 1, Inf), 0), 10),
    class = "dynmaxent_unsupported"
  )
})

test_that("replications are the same on two worker processes", {
  skip_if_not_installed("future.apply")
  # Workers load the installed package.
  skip_if(!file.exists(system.file("Meta", package = "dynmaxent")))
  fit <- dynmaxent(draw(lasting_model(6), 300))
  both <- function() {
    set.seed(3)
    list(
      recovery_study(fit, 200, 6),
      confint(fit, 1:2, type = "bootstrap", replications = 39), runif(1)
    )
  }
  alone <- both()
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old))
  expect_equal(both(), alone, tolerance = 1e-12)
  processes <- unlist(run_replications(4, Sys.getpid, NULL))
  expect_length(setdiff(processes, Sys.getpid()), 2)
})
