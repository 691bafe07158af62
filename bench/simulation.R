# The cost of simulation, and the published study.
source("bench/common.R")
set.seed(1)
model <- paper_design(50)

moments_of <- function(steps) {
  function() simulate(model, 100, steps = steps, output = "moments")
}
times <- race(moments_of(1e5), moments_of(1e3))
report("moments, cost at T = 10^5 over T = 10^3", times[1] / times[2], high = 3)

study <- summary(recovery_study(model, 1e5, 100))
report("study, mean Z", study$mean_z)
report(
  "study, mean RMSE over predicted",
  study$mean_rmse / study$predicted_mean_rmse, 0.95, 1.05,
  sprintf("%.5f against %.5f", study$mean_rmse, study$predicted_mean_rmse)
)
report("study, maximum RMSE", study$max_rmse, high = 0.012)
report(
  "study, coverage", study$coverage, 0.94, 0.96,
  sprintf("+- %.2g", study$coverage_se)
)

Rcpp::cppFunction("
NumericVector step_dyads(NumericVector p, NumericVector p01, NumericVector p10,
                         int steps) {
  NumericVector counts(2 * p.size());
  for (int d = 0; d < p.size(); ++d) {
    const double stay_or_form[2] = {p01[d], 1 - p10[d]};
    int on = unif_rand() < p[d], ties = on, lasting = 0;
    for (int t = 1; t < steps; ++t) {
      const int next = unif_rand() < stay_or_form[on];
      ties += next;
      lasting += on & next;
      on = next;
    }
    counts[2 * d] = ties;
    counts[2 * d + 1] = lasting;
  }
  return counts;
}")
dyads <- edge_dynamics(model)
times <- race(
  function() recovery_study(model, 1e5, 100),
  function() step_dyads(dyads$p, dyads$p01, dyads$p10, 1e5),
  rounds = 3
)
report("study, seconds", times[1])
report(
  "study, over stepping the dyads in C++", 100 * times[2] / times[1], 10,
  note = sprintf("one replication of that, %.2g s, times 100", times[2])
)

sparse <- function(n) {
  alpha <- log(n) / 2 + rnorm(n, sd = 0.5)
  model <- dynmaxent_model(alpha, runif(n, 0.2, 1) - alpha)
  function() draw(model, 10)
}
times <- race(sparse(1e6), sparse(1e5), rounds = 3)
report(
  "sparse network, cost at N = 10^6 over N = 10^5", times[1] / times[2],
  note = sprintf("%.2g s; the dyads grow 100 times", times[1])
)
