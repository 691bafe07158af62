kinds <- c("undirected", "directed", "bipartite")

test_that("attributes and pair terms agree with glm(), with holes too", {
  for (kind in kinds) {
    for (holes in c(FALSE, TRUE)) {
      panel <- sticky_panel(kind, holes = holes)
      nodes <- node_table(panel)
      rows <- transition_rows(panel, kind)
      at <- function(name, end) nodes[[name]][match(rows[[end]], nodes$node)]
      ages <- cbind(at("age", "from"), at("age", "to"))
      fit <- quiet_fit(
        sticky_network(panel, kind), ~ age + nodematch(team), ~ absdiff(age),
        ensemble = "conditional"
      )
      expect_like_glm(fit, glm_of(
        rows,
        cbind(
          2, if (kind == "directed") ages else rowSums(ages),
          at("team", "from") == at("team", "to")
        ),
        cbind(2, abs(ages[, 1L] - ages[, 2L]))
      ))
      expect_identical(nobs(fit), as.double(nrow(rows)))
    }
  }
})

test_that("the terms of the past have the values that define them", {
  for (holes in c(FALSE, TRUE)) {
    panel <- sticky_panel(holes = holes)
    seen <- function(past) !is.na(past[[length(past)]]) & upper.tri(past[[1L]])
    rows <- transition_rows(panel, "undirected", list(
      shared = of_last(function(a) log1p(a %*% a)),
      inertia = function(past) {
        m <- faded_ties(past, 2)
        log1p(m / mean(m[seen(past)]))
      },
      recency = function(past) {
        states <- simplify2array(lapply(past, untied_if_unseen))
        apply(
          states, 1:2, function(path) any(path == 1) / rle(rev(path))[[1]][1]
        )
      },
      met = function(past) faded_ties(past, Inf) > of_last(identity)(past),
      activity = function(past) {
        d <- rowSums(faded_ties(past, 3))
        present <- rowSums(!is.na(past[[length(past)]])) > 1
        f <- log1p(10 * d / mean(d[present]))
        outer(f, f, `+`)
      },
      cubed = of_last(function(a) a %*% a %*% a)
    ))
    fit <- quiet_fit(
      sticky_network(panel, "undirected"),
      ~ shared_partners() + inertia(2) + recency() + met_before() + activity(3),
      ~ lagged(function(a) a %*% a %*% a)
    )
    expect_identical(fit$ensemble, "conditional")
    expect_like_glm(fit, glm_of(
      rows, cbind(2, as.matrix(rows[6:10])), cbind(2, rows$cubed)
    ))
  }
})

test_that("directed partners are shared in ergm's five ways", {
  panel <- sticky_panel("directed", holes = TRUE)
  network <- sticky_network(panel, "directed")
  ways <- list(
    OTP = function(a) a %*% a, ITP = function(a) t(a %*% a),
    RTP = function(a) crossprod(a * t(a)), OSP = tcrossprod, ISP = crossprod
  )
  for (type in names(ways)) {
    rows <- transition_rows(
      panel, "directed", list(count = of_last(ways[[type]]), back = of_last(t))
    )
    expect_like_glm(
      quiet_fit(network, ~ shared_partners(type) + delrecip(), ~1),
      glm_of(rows, cbind(2, log1p(rows$count), rows$back), 2)
    )
  }
})

test_that("mutual() maximises the likelihood of a pair's four outcomes", {
  for (holes in c(FALSE, TRUE)) {
    panel <- sticky_panel("directed", holes = holes)
    pairs <- pair_transitions(panel)
    fit <- quiet_fit(
      sticky_network(panel, "directed"), reciprocity, reciprocity
    )
    loss <- function(theta) {
      chances <- four_outcomes(theta, pairs$before, pairs$before_back)
      -sum(log(chances[
        cbind(seq_len(nrow(pairs)), 1 + pairs$after + 2 * pairs$after_back)
      ]))
    }
    found <- optim(
      0 * coef(fit), loss, method = "BFGS", hessian = TRUE,
      control = list(reltol = 1e-15)
    )
    expect_equal(c(logLik(fit)), -loss(coef(fit)), tolerance = 1e-10)
    expect_equal(coef(fit), found$par, tolerance = 1e-5)
    expect_equal(
      vcov(fit, type = "finite"), solve(found$hessian), tolerance = 1e-4,
      ignore_attr = TRUE
    )
  }
})

test_that("nodes' own values and time terms give the likelihood of glm()", {
  for (kind in kinds) {
    panel <- sticky_panel(kind, steps = 14L, holes = TRUE)
    rows <- transition_rows(panel, kind, list(met = function(past) {
      faded_ties(past, Inf) > of_last(identity)(past)
    }))
    labels <- unique(c(rows$from, rows$to))
    ends <- lapply(
      rows[c("from", "to")], function(end) outer(end, labels, `==`)
    )
    own <- if (kind == "directed") do.call(cbind, ends) else ends$from + ends$to
    if (kind != "undirected") own <- own[, -1L]
    phases <- outer(rows$step %% 3, 1:2, `==`)
    reference <- glm_of(
      rows, cbind(rows$met, own, phases),
      cbind(2, rows$step)
    )
    fit <- quiet_fit(
      sticky_network(panel, kind), ~ node + met_before() + season(3), ~ trend()
    )
    expect_equal(c(logLik(fit)), c(logLik(reference)), tolerance = 1e-9)
    expect_equal(attr(logLik(fit), "df"), reference$rank)
    ours <- summary(fit, type = "finite")$coefficients
    expect_equal(
      ours[c("alpha[met_before()]", "beta[trend()]"), 1:2],
      coef(summary(reference))[c(1L, reference$rank), 1:2], tolerance = 1e-6,
      ignore_attr = TRUE
    )
  }
})

test_that("products and offsets are those of glm()", {
  panel <- sticky_panel(holes = TRUE)
  nodes <- node_table(panel)
  near <- abs(outer(nodes$age, nodes$age, `-`)) / 10
  dimnames(near) <- dimnames(panel)[1:2]
  rows <- transition_rows(panel, "undirected", list(
    shared = of_last(function(a) log1p(a %*% a)), near = function(past) near,
    same = function(past) outer(nodes$team, nodes$team, `==`),
    ages = function(past) outer(nodes$age, nodes$age, `+`)
  ))
  network <- sticky_network(panel, "undirected")
  expect_like_glm(
    quiet_fit(
      network, ~ nodematch(team) * shared_partners() + offset(edgecov(near)),
      ~ age:shared_partners() + offset(shared_partners())
    ),
    with(rows, glm_of(
      rows, cbind(2, same, shared, same * shared), cbind(2, ages * shared),
      offset = near + before * shared
    ))
  )
  rhythm <- quiet_fit(network, ~ season(2) + nodematch(team):season(2), ~1)
  odd <- rows$step %% 2
  reference <- glm_of(rows, cbind(2, odd, rows$same * cbind(odd, !odd)), 2)
  expect_equal(c(logLik(rhythm)), c(logLik(reference)), tolerance = 1e-9)
  expect_equal(
    sort(unname(coef(rhythm)[grep("nodematch", names(coef(rhythm)))])),
    sort(unname(coef(reference)[3:4])), tolerance = 1e-7
  )
})

test_that("a changing covariate is taken at the later step, in every form", {
  panel <- sticky_panel()
  labels <- rownames(panel)
  withr::local_seed(3)
  mood <- matrix(rnorm(12 * 9), 12, dimnames = list(labels, NULL))
  talks <- sticky_panel(seed = 2)
  rows <- transition_rows(panel, "undirected")
  at <- function(end, lag) {
    mood[cbind(match(rows[[end]], labels), rows$step + 1 - lag)]
  }
  talked <- function(lag) {
    talks[
      cbind(
        match(rows$from, labels), match(rows$to, labels), rows$step + 1 - lag
      )
    ]
  }
  reference <- glm_of(
    rows,
    cbind(
      2, at("from", 0) + at("to", 0), abs(at("from", 1) - at("to", 1)),
      talked(0)
    ),
    cbind(2, talked(1))
  )
  slices <- lapply(1:9, function(step) talks[, , step])
  alpha <- ~ mood + absdiff(lag(mood)) + edgecov(talks)
  by_table <- sticky_network(panel, "undirected", data.frame(
    node = labels, time = rep(1:9, each = 12), mood = c(mood)
  ))
  same <- function(fit) {
    expect_equal(
      sort(unname(coef(fit))), sort(unname(coef(reference))), tolerance = 1e-7
    )
  }
  same(
    quiet_fit(panel_network(panel, "undirected"), alpha, ~ edgecov(lag(talks)))
  )
  same(quiet_fit(by_table, alpha, ~ edgecov(lag(slices))))
  cells <- which(talks == 1L, arr.ind = TRUE)
  table <- data.frame(
    from = labels[cells[, 1L]], to = labels[cells[, 2L]], time = cells[, 3L]
  )
  same(quiet_fit(
    by_table, ~ mood + absdiff(lag(mood)) + edgecov(table),
    ~ edgecov(lag(talks))
  ))
})

test_that("a changing attribute implies nothing by itself", {
  panel <- sticky_panel()
  mood <- withr::with_seed(3, rnorm(12 * 9))
  nodes <- data.frame(node = rownames(panel), time = rep(1:9, each = 12), mood)
  expect_message(
    fit <- suppressWarnings(
      dynmaxent(sticky_network(panel, "undirected", nodes), ~mood, ~1),
      classes = "dynmaxent_drift"
    ),
    "ensemble = \"conditional\"", fixed = TRUE
  )
  first <- sticky_network(panel, "undirected", nodes[1:12, -2L])
  expect_identical(fit$ensemble, "stationary")
  expect_equal(coef(fit), coef(quiet_fit(first, ~mood, ~1)))
})

test_that("ergm's words work where they mean the same", {
  network <- sticky_network(sticky_panel(), "undirected")
  expect_equal(
    unname(
      coef(quiet_fit(network, ~ edges + nodecov("age") + nodefactor(team), ~1))
    ),
    unname(coef(quiet_fit(network, ~ age + team, ~1)))
  )
  directed <- sticky_network(sticky_panel("directed"), "directed")
  expect_equal(
    coef(quiet_fit(directed, ~ edges + mutual, ~1)),
    coef(quiet_fit(directed, ~ mutual(), ~1))
  )
  advice <- list(
    "shared_partners()" = c(~ gwesp(0.5), ~triangle, ~ttriple),
    "`node`" = c(~sender), "the formula `beta`" = c(~ memory()),
    "the attribute by itself" = c(~ nodecov("age"))
  )
  for (text in names(advice)) {
    for (formula in advice[[text]]) {
      expect_refusal(dynmaxent(directed, formula, ~1), text, "formula")
    }
  }
})

test_that("separation gives infinite estimates, and leaves the rest right", {
  panel <- sticky_panel()
  nodes <- node_table(panel)
  apart <- outer(nodes$team == "A", nodes$team == "A", `&`)
  panel[rep(apart, 9)] <- 0L
  rows <- transition_rows(panel, "undirected", list(
    apart = function(past) apart, shared = of_last(function(a) log1p(a %*% a))
  ))
  rest <- rows[!rows$apart, ]
  reference <- coef(glm_of(rest, cbind(2, rest$shared), 2))
  network <- sticky_network(panel, "undirected")
  fit <- quiet_fit(
    network, ~ nodematch(team == "A", TRUE) + shared_partners(), ~1
  )
  expect_match(printed(fit), "infinite")
  dimnames(apart) <- dimnames(panel)[1:2]
  fit <- quiet_fit(network, ~ edgecov(apart) + shared_partners(), ~1)
  expect_identical(coef(fit)[["alpha[edgecov(apart)]"]], Inf)
  expect_equal(unname(coef(fit)[-2L]), unname(reference), tolerance = 1e-7)
  limits <- confint(fit, "alpha[edgecov(apart)]")
  expect_true(is.finite(limits[1L]) && limits[2L] == Inf)

  # A covariate that foretells some ties has no finite coefficient either.
  omen <- sticky_panel() * sticky_panel(seed = 2)
  foretold <- sticky_network(sticky_panel(), "undirected")
  expect_warning(
    fit <- dynmaxent(foretold, ~ edgecov(omen), ~1),
    class = "dynmaxent_degenerate"
  )
  expect_identical(coef(fit)[["alpha[edgecov(omen)]"]], -Inf)
  rows <- transition_rows(sticky_panel(), "undirected", list(
    omen = function(past) omen[, , length(past) + 1L]
  ))
  rest <- rows[rows$omen == 0, ]
  expect_equal(
    unname(coef(fit)[-2L]), unname(coef(glm_of(rest, rep(2, nrow(rest)), 2))),
    tolerance = 1e-5
  )
})

test_that("bad input is refused with its cause and a remedy", {
  panel <- sticky_panel()
  network <- sticky_network(panel, "undirected")
  refuses <- function(formula, text, class = "formula", x = network, ...) {
    expect_refusal(quiet_fit(x, formula, ~1, ...), text, class)
  }
  refuses(~ mutual(), "`directed = TRUE`")
  refuses(~ delrecip(), "needs ties with a direction")
  refuses(~ inertia(), "ties", "needs_more_detail", degree_series(network))
  refuses(~ inertia(-1), "`half_life`")
  refuses(
    ~ edgecov(panel[, , 1:4]), "values for 4 steps, and the network has 9"
  )
  short <- matrix(1:48, 12)
  refuses(~ absdiff(short) + recency(), "4 columns for 9 steps")
  refuses(~ lagged(function(a) a[-1, ]), "a matrix of 11 by 12")
  refuses(~ lagged(function(a) a * NA), "missing or infinite")
  refuses(~ lagged(function(a) stop("100%s")), "fails with: 100%s")
  refuses(~ lagged(3), "without a function")
  refuses(~ log(recency()), "inside another term")
  refuses(~ offset(team), "not one number for each dyad")
  refuses(~ recency(), "conditional", "unsupported", ensemble = "open")
  refuses(~ edgecov(panel), "`ensemble = \"conditional\"`", ensemble = "open")
  refuses(~ recency(), "`(1 | node)`", "unsupported", shrink = 0.1)
  two_modes <- sticky_network(sticky_panel("bipartite"), "bipartite")
  refuses(~ shared_partners(), "lagged()", x = two_modes)
})

test_that("three fits of real data agree with an independent solver", {
  reference <- read.csv(real_file("conditional.csv", "reference"))
  siena <- real_objects("RSiena.rda")
  allies <- real_objects("alliances.RData")
  past <- ~ inertia() + inertia(2) + recency() + met_before() + activity() +
    activity(0) + shared_partners()
  fits <- list(
    s50 = with(list(alcohol = unname(siena$s50a)), quiet_fit(
      temporal_network(
        unname(lapply(mget(paste0("s50", 1:3), siena), unname)), directed = TRUE
      ),
      ~ delrecip() + shared_partners() + absdiff(alcohol) + mutual(),
      reciprocity
    )),
    alliances = with(as.list(allies), quiet_fit(
      temporal_network(allyNet),
      ~ edgecov(contigMat) + edgecov(warNet) + absdiff(polity) +
        shared_partners(), ~1
    )),
    workplace = quiet_fit(workplace(86400, origin = 0), past, past)
  )
  for (name in names(fits)) {
    fit <- fits[[name]]
    own <- reference[reference$data == name, ]
    found <- c(coef(fit), logLik = logLik(fit))[own$coefficient]
    errors <- sqrt(diag(vcov(fit, type = "finite")))[own$coefficient]
    expect_lt(max(abs(found - own$estimate)), 1e-6)
    expect_lt(max(abs(errors - own$se), na.rm = TRUE), 1e-6)
  }
  # The first steps, in logarithms, must aim at the same solution as the rest.
  expect_lte(fits$alliances$iterations, 7L)
})

test_that("arithmetic in an offset is arithmetic", {
  panel <- sticky_panel()
  nodes <- transform(node_table(panel), scaled = 0.1 * age - 4, less = -age / 9)
  network <- sticky_network(panel, "undirected", nodes)
  estimates <- function(alpha) coef(quiet(dynmaxent(network, alpha, ~1)))
  expect_equal(estimates(~ offset(0.1 * age - 4)), estimates(~ offset(scaled)))
  expect_equal(estimates(~ offset(-age / 9)), estimates(~ offset(less)))
  expect_error(
    estimates(~ offset(2 * recency())), "scale the covariate",
    class = "dynmaxent_formula"
  )
})
