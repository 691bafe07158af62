# Simulates the example data. Run from the top folder, with the package
# installed.
library(dynmaxent)

set.seed(2026)
people <- data.frame(
  node = sprintf("p%02d", 1:30),
  department = rep(c("admin", "research", "sales"), each = 10)
)
by_department <- function(...) unname(c(...)[people$department])
alpha <- by_department(admin = 2.3, research = 2.6, sales = 1.9) +
  rnorm(30, sd = 0.25)
lasting <- by_department(admin = 0.5, research = 0.25, sales = 0.6) *
  exp(rnorm(30, sd = 0.2))
model <- dynmaxent_model(alpha, beta = lasting - alpha, nodes = people)
office <- simulate(model, steps = 120)[[1]]
save(office, file = "data/office.rda", compress = "xz")
