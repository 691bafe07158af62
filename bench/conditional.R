# Whether the conditional ensemble's errors can be trusted. The sections `noise`
# and `nodes` need the published data; `coverage` does not.
source("bench/common.R")

one_thread <- dynmaxent_control(threads = 1)

published <- function(name) {
  objects <- new.env()
  load(real_path(name), objects)
  objects
}

real_networks <- function() {
  directed <- function(waves) {
    quiet(temporal_network(unname(lapply(waves, unname)), directed = TRUE))
  }
  weekly <- function(name) {
    quiet(read_temporal_network(
      real_path(name), step = 604800, directed = TRUE
    ))
  }
  list(
    s50 = directed(mget(paste0("s50", 1:3), published("RSiena.rda"))),
    classroom = directed(lapply(
      published("knecht.rda")$friendship, function(a) replace(a, a == 10, NA)
    )),
    `texts, weekly` = weekly("sms.csv"),
    `e-mail, weekly` = weekly("out.radoslaw_email_email"),
    `workplace, daily` = read_workplace(86400),
    `ward, 6 hours` = read_hospital(6 * 3600),
    alliances = quiet(temporal_network(published("alliances.RData")$allyNet))
  )
}

# For each type of error, the share of the noise attribute's coefficients that
# are significant, and whether that of the noise groups is.
noise_verdicts <- function(network, alpha) {
  count <- nrow(network$nodes)
  network$nodes$noise <- stats::rnorm(count)
  network$nodes$group <- sample(rep_len(letters[1:3], count))
  alpha <- stats::update(alpha, ~ . + nodematch(group) + shared_partners())
  if (network$kind == "directed") alpha <- stats::update(alpha, ~ . + mutual())
  fit <- dynmaxent(network, alpha, ~1, control = one_thread)
  noise <- grep("noise|group", names(stats::coef(fit)), value = TRUE)
  c(vapply(c("cluster", "finite"), function(type) {
    limits <- stats::confint(fit, noise, type = type)
    found <- limits[, 1] > 0 | limits[, 2] < 0
    c(mean(found[grep("noise", noise)]), found[grep("group", noise)])
  }, double(2)))
}

report_noise <- function(title, network, alpha, count) {
  verdicts <- replications(count, function() noise_verdicts(network, alpha))
  for (k in which(!is.nan(verdicts[1:2, 1]))) {
    what <- paste0(title, ": ", c("attribute", "nodematch")[k])
    report_mean(what, verdicts[k, ], 0.03, 0.08)
    report_mean("  with the model's errors", verdicts[k + 2, ])
  }
}

if (section("noise") && !is.null(real_path(""))) {
  networks <- real_networks()
  for (name in names(networks)) {
    count <- if (grepl("weekly", name)) 1000 else 2000
    report_noise(name, networks[[name]], ~noise, count)
  }
}

if (section("nodes") && !is.null(real_path(""))) {
  networks <- real_networks()
  for (name in c("s50", "classroom", "workplace, daily", "ward, 6 hours")) {
    network <- networks[[name]]
    report_noise(paste0(name, ", random"), network, ~ noise + (1 | node), 1000)
    report_noise(paste0(name, ", free"), network, ~node, 1000)
  }
}

truth <- c(
  `alpha[(Intercept)]` = 1.9, `alpha[delrecip()]` = -1, `alpha[mutual()]` = -2,
  `beta[(Intercept)]` = -1.3, `beta[delrecip()]` = 0.3, `beta[mutual()]` = 0.5
)

# Draws from each pair's four outcomes, without the package's simulator.
reciprocal_panel <- function(nodes, steps) {
  upper <- which(upper.tri(diag(nodes)), arr.ind = TRUE)
  forth <- back <- double(nrow(upper))
  cost <- function(own, other) {
    2 * (truth[[1]] + truth[[4]] * own) +
      other * (truth[[2]] + truth[[5]] * own)
  }
  snapshots <- lapply(seq_len(steps + 10), function(step) {
    costs <- cbind(cost(forth, back), cost(back, forth))
    both <- rowSums(costs) + truth[[3]] + truth[[6]] * forth * back
    outcome <- max.col(
      -cbind(0, costs, both) - log(stats::rexp(4 * nrow(upper)))
    )
    forth <<- as.double(outcome %in% c(2, 4))
    back <<- as.double(outcome > 2)
    replace(matrix(0, nodes, nodes), rbind(upper, upper[, 2:1]), c(forth, back))
  })
  temporal_network(utils::tail(snapshots, steps), directed = TRUE)
}

if (section("coverage")) {
  terms <- ~ delrecip() + mutual()
  for (size in list(c(50, 3), c(30, 12))) {
    covered <- replications(1000, function() {
      network <- reciprocal_panel(size[1], size[2])
      fit <- dynmaxent(network, terms, terms, control = one_thread)
      vapply(c("cluster", "finite"), function(type) {
        limits <- stats::confint(fit, type = type)[names(truth), ]
        limits[, 1] <= truth & truth <= limits[, 2]
      }, logical(length(truth)))
    })
    for (type in colnames(covered)) {
      for (name in names(truth)[-c(1, 4)]) {
        report_mean(
          sprintf("N = %d, T = %d, %s: %s", size[1], size[2], type, name),
          covered[name, type, ], 0.93, 0.97
        )
      }
    }
  }
}
