# Results on published data, which DYNMAXENT_TEST_DATA must point to.
source("bench/common.R")
stopifnot("Set DYNMAXENT_TEST_DATA." = !is.null(real_path("")))

read <- function(name, ...) quiet(read_temporal_network(real_path(name), ...))
objects <- new.env()
for (name in c("RSiena.rda", "alliances.RData", "windsurferPanels.rda")) {
  load(real_path(name), objects)
}
friends <- lapply(unname(mget(c("s501", "s502", "s503"), objects)), unname)

cat("Largest absolute moment error\n")
networks <- quiet(list(
  `friendship, symmetrised` = temporal_network(friends, symmetrise = "either"),
  `text messages, daily` = read("sms.csv", step = 86400),
  alliances = temporal_network(objects$allyNet),
  `friendship, directed` = temporal_network(friends, directed = TRUE),
  `text messages, daily, directed` = read(
    "sms.csv", step = 86400, directed = TRUE
  ),
  `e-mail, weekly, directed` = read(
    "out.radoslaw_email_email", step = 604800, directed = TRUE
  ),
  windsurfers = temporal_network(objects$beach),
  `workplace, weekdays` = read_workplace(86400, unobserved = 86400 * 5:6)
))
for (name in names(networks)) {
  fit <- quiet(dynmaxent(networks[[name]]))
  report(
    name, max(abs(residuals(fit)[-1])),
    high = if (name == "alliances") 1e-3 else 1e-6,
    note = paste(
      sum(fit$status != "regular"), "of", length(fit$status), "irregular"
    )
  )
}

cat("Log loss on the last quarter, shrink = \"cv\" over one chain\n")
networks <- list(
  `workplace, daily` = read_workplace(86400),
  `workplace, hourly` = read_workplace(3600),
  `conference, 5 minutes` = read("SFHH_tij.dat.gz", step = 300),
  `football, yearly` = read(
    "football_results.csv",
    from = "home_team", to = "away_team", step = "year",
    window = c("1990-01-01", "2025-12-31")
  )
)
for (name in names(networks)) {
  loss <- score_forecasts(
    quiet(dynmaxent(networks[[name]], shrink = "cv"))
  )$log_loss
  report(
    name, loss[1] / loss[3],
    high = 1, note = sprintf("%.4g against %.4g", loss[1], loss[3])
  )
}

cat("Significant ties in the workplace, at 20 seconds\n")
people <- read.table(real_path("workplace_InVS_metadata.txt"))
department <- setNames(people[[2]], people[[1]])
fit <- dynmaxent(read_workplace(20))
report("seconds", seconds(function() significant_ties(fit)))
ties <- significant_ties(fit)
within <- tapply(
  department[ties$from] == department[ties$to], ties$significant, mean
)
report(
  "within a department, significant over other ties", within[[2]] / within[[1]],
  note = sprintf(
    "%.3f of %d against %.3f of %d", within[[2]], sum(ties$significant),
    within[[1]], sum(!ties$significant)
  )
)
