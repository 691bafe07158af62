# Comparisons with tergm's conditional maximum likelihood. The sections are
# sampson, s50, alliances and stationary.
source("bench/common.R")

as_network_list <- function(x) {
  lapply(asplit(as.array(x), 3), network::network, directed = FALSE)
}

fit_by_tergm <- function(formula, snapshots) {
  formula <- stats::update(formula, snapshots ~ .)
  environment(formula) <- environment()
  suppressWarnings(suppressMessages(
    tergm::tergm(formula, estimate = "CMLE", eval.loglik = FALSE)
  ))
}

if (!nzchar(system.file(package = "tergm"))) {
  cat("tergm is not installed: its comparisons are skipped.\n")
  quit()
}
suppressMessages(library(tergm))

# The snapshots with a network attribute from each list of matrices, which is
# how tergm takes a covariate that changes.
with_covariates <- function(snapshots, ...) {
  covariates <- list(...)
  lapply(seq_along(snapshots), function(step) {
    network::set.network.attribute(
      snapshots[[step]], names(covariates), lapply(covariates, `[[`, step)
    )
  })
}

# `f` of the snapshot before each. The first is not modelled, and has its own.
of_step_before <- function(snapshots, f) {
  before <- snapshots[c(1, seq_len(length(snapshots) - 1))]
  lapply(before, function(snapshot) f(as.matrix(snapshot)))
}

log_partners <- function(ties) log1p(ties %*% ties)

# Estimates and the model's errors as those of Cross() and Persist().
as_tergm <- function(fit) {
  weight <- ifelse(grepl("(Intercept)", names(coef(fit)), fixed = TRUE), 2, 1)
  cbind(
    estimate = -weight * coef(fit),
    se = weight * sqrt(diag(vcov(fit, type = "finite")))
  )
}

# `theirs` is a list of tergm's fits, which differ only by their MCMC.
report_agreement <- function(name, fit, theirs) {
  ours <- as_tergm(fit)
  mean_of <- function(f) rowMeans(vapply(theirs, f, ours[, 1]))
  estimate <- mean_of(coef)
  se <- sqrt(mean_of(function(own) diag(vcov(own, sources = "model"))))
  noise <- sqrt(
    mean_of(function(own) diag(vcov(own, sources = "estimation"))) /
      length(theirs)
  )
  print(round(cbind(ours, tergm = estimate, tergm_se = se, noise), 4))
  gap <- abs(ours[, "estimate"] - estimate)
  if (all(noise == 0)) {
    report(paste0(name, ": largest gap in estimates"), max(gap), high = 1e-6)
  } else {
    report(
      paste0(name, ": largest gap, in tergm's Monte Carlo errors"),
      max(gap / noise), high = 3,
      note = sprintf("%.2g, from %d fits", max(gap), length(theirs))
    )
  }
  report(
    paste0(name, ": largest relative gap in the model's errors"),
    max(abs(ours[, "se"] / se - 1))
  )
}

# tergm's `fits`, and the median seconds of those and of each of the `timers`.
# They take turns, after a round to warm up, so that all meet the same load.
timed_turns <- function(formula, snapshots, timers, count) {
  runs <- lapply(0:count, function(run) {
    time <- system.time(vcov(fit <- fit_by_tergm(formula, snapshots)))
    list(fit = fit, seconds = c(
      time[["user.self"]] + time[["sys.self"]],
      vapply(timers, function(timer) timer(), 0)
    ))
  })[-1]
  list(
    fits = lapply(runs, `[[`, "fit"),
    seconds = apply(sapply(runs, `[[`, "seconds"), 1, stats::median)
  )
}

# The first figure is the wait with the default settings, and the others are
# processor times on one thread, which is what tergm uses. Each package starts
# from its own form of the data, but for the last figure. tergm is given its
# terms of the past ready made, and skips the likelihood.
compare <- function(name, snapshots, alpha, beta, formula, target = -Inf,
                    count = 3) {
  read <- function() quiet(temporal_network(snapshots))
  network <- read()
  fit <- function(x = network, control = dynmaxent_control(threads = 1)) {
    quiet(dynmaxent(x, alpha, beta, control = control))
  }
  on_one_thread <- function(code) {
    function() processor_seconds(code, environment(fit))
  }
  timers <- list(
    `times as fast, with cluster errors` = function() {
      gc()
      seconds(function() vcov(fit(control = dynmaxent_control())), 5)
    },
    `the same on one thread` = on_one_thread(quote(vcov(fit()))),
    `one thread, the model's errors` =
      on_one_thread(quote(vcov(fit(), type = "finite"))),
    `one thread, from tergm's input` = on_one_thread(quote(vcov(fit(read()))))
  )
  timed <- timed_turns(formula, snapshots, timers, count)
  report_agreement(name, fit(), timed$fits)
  for (k in seq_along(timers)) {
    times <- timed$seconds[c(k + 1, 1)]
    report(
      paste0(name, ": ", names(timers)[k]), times[2] / times[1],
      if (k < length(timers)) target else -Inf, note = both(times)
    )
  }
}

if (section("sampson")) {
  data(samplk, package = "ergm")
  waves <- list(samplk1, samplk2, samplk3)
  compare(
    "Sampson", waves, ~ nodematch(group) + mutual(),
    ~ nodematch(group) + mutual(),
    ~ Cross(~ edges + nodematch("group") + mutual) +
      Persist(~ edges + nodematch("group") + mutual)
  )
  # btergm's delrecip and memory("autoregression") are these two covariates.
  compare(
    "as in btergm",
    with_covariates(
      waves, back = of_step_before(waves, t),
      before = of_step_before(waves, identity)
    ),
    ~ nodematch(group) + mutual() + delrecip(), ~1,
    ~ Cross(
      ~ edges + nodematch("group") + mutual + edgecov("back") +
        edgecov("before")
    )
  )

  monks <- quiet(temporal_network(waves))
  alike <- ~ nodematch(group)
  theirs <- coef(fit_by_tergm(
    ~ Form(~ edges + nodematch("group")) +
      Persist(~ edges + nodematch("group")),
    waves
  ))
  conditional <- coef(summary(
    quiet(dynmaxent(monks, alike, alike, "conditional")),
    scale = "log odds"
  ))[, 1]
  # John Bosco is in Gregory's group, and Basil is not.
  chains <- edge_dynamics(
    quiet(dynmaxent(monks, alike, alike)), c("Basil", "John Bosco"), "Gregory"
  )
  odds <- qlogis(cbind(chains$p01, 1 - chains$p10))
  stationary <- c(rbind(odds[1, ], odds[2, ] - odds[1, ]))
  print(round(cbind(tergm = theirs, conditional, stationary), 4))
  report(
    "Sampson's groups alone: largest gap, conditional",
    max(abs(theirs - conditional)), high = 1e-6
  )
  report(
    "Sampson's groups alone: largest gap, stationary",
    max(abs(theirs - stationary))
  )
}

if (!is.null(real_path("")) && section("s50")) {
  load(real_path("RSiena.rda"))
  waves <- Map(function(ties, step) {
    network::network(
      unname(ties), vertex.attr = list(alcohol = unname(s50a[, step]))
    )
  }, list(s501, s502, s503), 1:3)
  waves <- with_covariates(
    waves, back = of_step_before(waves, t),
    partners = of_step_before(waves, log_partners)
  )
  compare(
    "s50", waves,
    ~ absdiff(alcohol) + delrecip() + shared_partners() + mutual(),
    ~ delrecip() + mutual(),
    ~ Cross(
      ~ edges + absdiff("alcohol") + edgecov("back") + edgecov("partners") +
        mutual
    ) + Persist(~ edges + edgecov("back") + mutual),
    target = 500
  )
}

if (!is.null(real_path("")) && section("alliances")) {
  load(real_path("alliances.RData"))
  years <- with_covariates(
    allyNet, border = rep(list(contigMat), length(allyNet)),
    war = lapply(warNet, function(upper) upper + t(upper)),
    partners = of_step_before(allyNet, log_partners)
  )
  compare(
    "alliances", years,
    ~ edgecov(contigMat) + edgecov(warNet) + absdiff(polity) +
      shared_partners(), ~1,
    ~ Cross(
      ~ edges + edgecov("border") + edgecov("war") + absdiff("polity") +
        edgecov("partners")
    ) + Persist(~edges),
    target = 50, count = 9
  )
}

if (section("stationary")) {
  set.seed(1)
  long <- draw(dynmaxent_model(rep(1.2, 12), -0.9), 300)
  theirs <- coef(fit_by_tergm(
    ~ Form(~edges) + Persist(~edges), as_network_list(long)
  ))
  chain <- edge_dynamics(dynmaxent(long, ~1, ~1), "1", "2")
  report(
    "one chain, T = 300: largest gap to tergm's log odds",
    max(abs(theirs - qlogis(c(chain$p01, 1 - chain$p10)))),
    high = 0.02, note = "end effects are of order 1 / T"
  )

  ward <- read_hospital(3600)
  role <- node_attributes(ward)$role
  snapshots <- lapply(
    as_network_list(ward), network::set.vertex.attribute, "role", role
  )
  theirs <- coef(fit_by_tergm(
    ~ Form(~ edges + nodematch("role")) + Persist(~ edges + nodematch("role")),
    snapshots
  ))
  fit <- dynmaxent(ward, ~ nodematch(role), ~ nodematch(role))
  chains <- edge_dynamics(fit, c("1", "2"), "3")
  ours <- qlogis(cbind(chains$p01, 1 - chains$p10))
  report(
    "hospital roles: largest gap to tergm's coefficients",
    max(abs(theirs - c(rbind(ours[1, ], ours[2, ] - ours[1, ])))),
    note = toString(signif(theirs, 5))
  )

  if (!is.null(real_path(""))) {
    panel <- read_workplace(86400)
    snapshots <- as_network_list(panel)
    times <- race(
      function() node_effects(quiet(dynmaxent(panel))),
      function() {
        fit_by_tergm(
          ~ Form(~ sociality(nodes = TRUE)) + Persist(
            ~ sociality(nodes = TRUE)
          ),
          snapshots
        )
      },
      rounds = 3, repeats = c(20, 1)
    )
    report(
      "workplace, daily, over tergm (a related model only)",
      times[2] / times[1], 100,
      note = sprintf("%.3g s against %.3g s", times[1], times[2])
    )
  }
}
