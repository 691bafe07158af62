# Cluster errors of the conditional ensemble, against their definition written
# out pair by pair, and against the spread that estimates really have.

# For each pair, the sums over its transitions under `~ age + nodematch(team)`,
# with mutual() if `joint`, and `beta = ~1`. Its ties in each state stand in the
# order (forth, back) untied, and then tied.
dense_pairs <- function(fit, panel, kind, joint) {
  nodes <- node_table(panel)
  directed <- kind == "directed"
  rows <- transition_rows(panel, kind)
  rows$pair <- paste(pmin(rows$from, rows$to), pmax(rows$from, rows$to))
  rows$back <- directed & rows$from > rows$to
  at <- function(name, end) nodes[[name]][match(rows[[end]], nodes$node)]
  ages <- cbind(at("age", "from"), at("age", "to"))
  design <- cbind(
    2, if (directed) ages else rowSums(ages),
    at("team", "from") == at("team", "to"), if (joint) 0, 2 * rows$before
  )
  ways <- diag(if (directed) 4L else 2L)
  ways <- ways[1L + rows$back + (1L + directed) * rows$before, ]
  transition <- function(own) {
    outcomes <- as.matrix(expand.grid(rep(list(0:1), length(own))))
    events <- function(ties) {
      both <- (names(coef(fit)) == "alpha[mutual()]") * prod(ties)
      c(ties %*% design[own, , drop = FALSE] + both, ties %*% ways[own, ])
    }
    values <- t(apply(outcomes, 1L, events))
    weights <- exp(-values[, seq_len(ncol(design))] %*% coef(fit))
    moments <- stats::cov.wt(values, c(weights), method = "ML")
    cbind(events(rows$after[own]) - moments$center, moments$cov)
  }
  seen <- stats::ave(rows$step, rows$pair, rows$step, FUN = length)
  counted <- which(seen == 2L | !joint)
  lapply(split(counted, rows$pair[counted]), function(own) {
    sums <- Reduce(`+`, lapply(split(own, rows$step[own]), transition))
    x <- seq_len(ncol(design))
    list(
      nodes = sort(c(rows$from[own[1L]], rows$to[own[1L]])),
      score = sums[x, 1L], residual = sums[-x, 1L],
      information = sums[x, 1L + x], weighted = sums[-x, 1L + x],
      curvature = sums[-x, -c(1L, 1L + x)]
    )
  })
}

# A node's pairs, with the ties that it sends first.
seen_from <- function(pairs, node) {
  lapply(Filter(function(pair) node %in% pair$nodes, pairs), function(pair) {
    turn <- seq_along(pair$residual)
    if (length(turn) == 4L && node == pair$nodes[2L]) turn <- c(2, 1, 4, 3)
    list(
      residual = pair$residual[turn], weighted = pair$weighted[turn, ],
      curvature = pair$curvature[turn, turn]
    )
  })
}

dense_cluster_covariance <- function(pairs) {
  total <- function(parts, name) Reduce(`+`, lapply(parts, `[[`, name))
  hessian <- total(pairs, "information")
  nodes <- unique(unlist(lapply(pairs, `[[`, "nodes")))
  of_nodes <- lapply(nodes, function(node) {
    own <- seen_from(pairs, node)
    inverse <- pseudo_inverse(total(own, "curvature"))
    weighted <- total(own, "weighted")
    step <- inverse %*% total(own, "residual")
    spread <- inverse %*% Reduce(`+`, lapply(seq_along(own), function(k) {
      own[[k]]$residual %o% drop(
        pseudo_inverse(total(own[-k], "curvature")) %*%
          total(own[-k], "residual")
      )
    }))
    list(
      information = sandwich(weighted, inverse),
      score = crossprod(weighted, step),
      repeated = sandwich(weighted, tcrossprod(step) - spread) +
        Reduce(`+`, lapply(own, function(x) sandwich(x$weighted, spread)))
    )
  })
  squares <- Reduce(`+`, lapply(c(pairs, of_nodes), function(x) {
    tcrossprod(solve(hessian - x$information, x$score))
  }))
  repeated <- sandwich(solve(hessian), total(of_nodes, "repeated"))
  # No more than three quarters are taken off in any direction.
  root <- chol(hessian)
  rest <- eigen(symmetrised(sandwich(t(root), 0.75 * squares - repeated)))
  axes <- solve(root, rest$vectors)
  0.25 * squares + axes %*% (pmax(rest$values, 0) * t(axes))
}

test_that("cluster errors are those of their definition, with holes too", {
  cases <- list(
    undirected = FALSE, bipartite = FALSE, directed = FALSE, directed = TRUE
  )
  for (k in seq_along(cases)) {
    kind <- names(cases)[k]
    panel <- sticky_panel(kind, size = 20L, holes = TRUE)
    alpha <- ~ age + nodematch(team)
    if (cases[[k]]) alpha <- ~ age + nodematch(team) + mutual()
    fit <- quiet_fit(
      sticky_network(panel, kind), alpha, ~1, ensemble = "conditional"
    )
    expected <- dense_cluster_covariance(
      dense_pairs(fit, panel, kind, cases[[k]])
    )
    size <- sqrt(tcrossprod(diag(expected)))
    expect_lt(max(abs(vcov(fit) - expected) / size), 1e-5)
  }
})

# The mean cluster variance of the coefficients of a noise attribute and of
# noise groups, over the variance that their estimates have.
noise_variance_ratios <- function(network, draws) {
  count <- nrow(network$nodes)
  found <- replicate(draws, {
    network$nodes$noise <- stats::rnorm(count)
    network$nodes$group <- sample(rep_len(letters[1:3], count))
    fit <- quiet_fit(
      network, ~ noise + nodematch(group) + shared_partners() + mutual(), ~1
    )
    noise <- grep("noise|group", names(coef(fit)))
    cbind(diag(vcov(fit))[noise], coef(fit)[noise]^2)
  })
  rowMeans(found[, 1L, ]) / rowMeans(found[, 2L, ])
}

test_that("errors match the spread of noise in three waves of friendships", {
  skip_on_cran()
  waves <- mget(paste0("s50", 1:3), real_objects("RSiena.rda"))
  network <- quiet(
    temporal_network(unname(lapply(waves, unname)), directed = TRUE)
  )
  # Each ratio has a Monte Carlo error of a tenth.
  ratios <- withr::with_seed(1, noise_variance_ratios(network, 200L))
  expect_gt(min(ratios), 0.75)
  expect_lt(max(ratios), 1.4)
})

test_that("tiny panels have a covariance, and effects that agree with it", {
  for (seed in 1:12) {
    panel <- sticky_panel("directed", size = 7L, steps = 4L, seed = seed)
    fit <- quiet_fit(
      sticky_network(panel, "directed"), ~ age + mutual(), ~ delrecip()
    )
    covariance <- vcov(fit)
    expect_gt(min(eigen(stats::cov2cor(covariance))$values), 0)
    weights <- cbind(c(0, 1, -1, 0, 0, 0))
    alone <- with_errors(fit, "cluster", function(errors) {
      cluster_covariance(errors, crossprod(errors$basis$map, weights))
    })
    expect_equal(alone$covariance, sandwich(weights, covariance))
  }
})

test_that("the default errors are the same however the model is written", {
  panel <- sticky_panel("directed", size = 16L)
  nodes <- transform(node_table(panel), months = 12 * age - 300)
  network <- sticky_network(panel, "directed", nodes)
  effects <- function(alpha) {
    found <- tie_effects(quiet_fit(network, alpha, ~ mutual()))
    as.data.frame(found)[found$term == "mutual()", c("lower", "upper")]
  }
  expect_equal(
    effects(~ age + team + mutual()),
    effects(~ mutual() + relevel(factor(team), "C") + months),
    tolerance = 1e-6, ignore_attr = TRUE
  )
})
