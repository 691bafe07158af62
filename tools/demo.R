# A first fit, on the simulated example data.
library(dynmaxent)

fit <- dynmaxent(office)
print(summary(fit))
cat("\n")
print(confint(fit, c("alpha[p01]", "beta[p01]")))
