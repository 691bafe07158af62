# How soon long work answers a real interrupt. Unix only.
source("bench/common.R")
set.seed(1)

latency <- function(work, after) {
  system(
    sprintf("(sleep %g; kill -INT %d)", after, Sys.getpid()),
    wait = FALSE
  )
  began <- Sys.time()
  stopped <- tryCatch(is.null(work()), interrupt = function(e) TRUE)
  stopifnot(stopped, dynmaxent(office)$converged)
  as.numeric(Sys.time() - began, units = "secs") - after
}

model <- paper_design(1e5)
large <- expected_moments(paper_design(1e6), 100)
fit <- dynmaxent(large)
cases <- list(
  `direct fit, N = 10^5` = function() {
    dynmaxent(expected_moments(model, 9), control = list(engine = "direct"))
  },
  `fast fit, N = 10^6` = function() repeat dynmaxent(large),
  `standard errors, N = 10^6` = function() repeat node_effects(fit),
  `simulated moments` = function() draw(model, 1e6, output = "moments"),
  `simulated network` = function() repeat draw(paper_design(200), 5000),
  `recovery study` = function() recovery_study(paper_design(50), 1e5, 1e4)
)
for (name in names(cases)) {
  waits <- vapply(c(0.4, 0.9, 1.5, 2.2), latency, 0, work = cases[[name]])
  report(paste0(name, ", longest wait in seconds"), max(waits), high = 1)
}
