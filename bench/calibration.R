# Error rates and power of the tests, at a nominal 5%.
source("bench/common.R")
set.seed(1)

cat("anova(), beta = ~1 against ~node, N = 30, T = 5\n")
model <- dynmaxent_model(rnorm(30, 1.3, 0.15), -1.05)
rejected <- replications(1000, function() {
  full <- dynmaxent(draw(model, 5, output = "moments"))
  common <- update(full, beta = ~1)
  c(
    anova(common, full, test = "bootstrap", replications = 39)[2, 6],
    anova(common, full)[2, 6]
  ) <= 0.05
})
report_mean("bootstrap, false rejections", rejected[1, ], 0.035, 0.065)
report_mean("chi-squared, false rejections", rejected[2, ])

cat("goodness_of_fit(), persistent ties, N = 25, T = 60\n")
model <- persistent_design(25)
for (output in c("network", "series")) {
  flagged <- replications(600, function() {
    fit <- dynmaxent(draw(model, 60, output = output))
    any(goodness_of_fit(fit, replications = 99)$features$departs)
  })
  report_mean(
    paste("from a", output, "- anything flagged"), flagged, 0.025, 0.075
  )
}

cat("significant_ties(), N = 50, T = 2000, ties that last 5 steps\n")
model <- dynmaxent_model(rnorm(50, 3.5, 0.05), -3.35)
false <- replications(200, function() {
  fit <- dynmaxent(draw(model, 2000))
  ties <- significant_ties(fit)
  binomial <- pbinom(
    ties$observed - 1, 2000, ties$expected / 2000,
    lower.tail = FALSE
  )
  c(sum(ties$significant), sum(p.adjust(binomial, "BH", n = 1225) <= 0.05))
})
report_mean("fitted chain, any false tie", false[1, ] > 0, high = 0.05)
report_mean("fitted chain, false ties", false[1, ])
report_mean("binomial null, false ties", false[2, ])

cat("detect_breaks(), the paper's design, N = 50, T = 300\n")
# The steps found, when the parameters of a fifth of the nodes shift at `step`.
breaks_found <- function(alpha, beta, step) {
  model <- paper_design(50)
  some <- 1:50 <= 10
  changed <- dynmaxent_model(
    model$alpha + alpha * some, model$beta + beta * some
  )
  before <- draw(model, step - 1)
  after <- draw(changed, 301 - step, start = before)
  ties <- array(c(as.array(before), as.array(after)), c(50, 50, 300))
  detect_breaks(degree_series(ties))$breaks$step
}
alarms <- replications(1000, function() length(breaks_found(0, 0, 150)) > 0)
report_mean("no change, false alarms", alarms, high = 0.07)
for (parameter in c("alpha", "beta")) {
  outcome <- replications(100, function() {
    step <- sample(50:250, 1)
    shift <- 0.5 * (c("alpha", "beta") == parameter)
    found <- breaks_found(shift[1], shift[2], step)
    c(length(found) > 0, any(abs(found - step) <= 3), length(found) > 1)
  })
  shifted <- paste(parameter, "shifts by 0.5,")
  report_mean(paste(shifted, "detected"), outcome[1, ])
  report_mean(
    paste(shifted, "located within 3 steps"), outcome[2, ],
    if (parameter == "alpha") 0.9 else -Inf
  )
  report_mean(paste(shifted, "an extra break"), outcome[3, ])
}
