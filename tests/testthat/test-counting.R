test_that("complete data give the statistics counted from the array", {
  set.seed(1)
  for (kind in network_kinds) {
    panel <- random_panel(kind)
    net <- panel_network(panel, kind)
    found <- unit_statistics(net)
    degrees <- sum_by_unit(panel, kind)
    pairs <- panel_transitions(panel, kind)
    ring <- sum_by_unit(panel * panel[, , c(2:8, 1L)], kind)
    expect_identical(found$degree, colSums(degrees) / 8)
    expect_identical(found$persisting, colSums(pairs$persisting) / 7)
    expect_identical(found$half_degree, colSums(pairs$half_degree) / 7)
    expect_identical(found$wrapped, colSums(ring) / 8)
    expect_identical(
      unit_series(net), list(degree = degrees, persisting = pairs$persisting)
    )
    expect_identical(transition_series(net), pairs)
    expect_null(net$holes)
  }
})

test_that("with holes, only transitions seen at both ends count", {
  set.seed(2)
  for (kind in rep(network_kinds, 3L)) {
    panel <- random_panel(kind, holes = TRUE)
    net <- panel_network(panel, kind)
    pairs <- panel_transitions(panel, kind)
    found <- unit_statistics(net)
    expect_identical(found$transitions, 5L)
    expect_identical(found$degree, colSums(pairs$half_degree) / 5)
    expect_identical(found$persisting, colSums(pairs$persisting) / 5)
    expect_null(found$wrapped)
    expect_identical(transition_series(net), pairs)
    expect_identical(transition_series(degree_series(net)), pairs)
    expect_identical(net$holes$steps, data.frame(start = 5L, end = 5L))
    expect_identical(
      net$holes$nodes, data.frame(node = 2L, start = 2L, end = 3L)
    )
    expect_identical(as.array(net), panel)
  }
})

test_that("the three levels agree to the last bit, whole or sliced", {
  set.seed(3)
  for (kind in network_kinds) {
    for (holes in c(FALSE, TRUE)) {
      panel <- random_panel(kind, holes = holes)
      net <- panel_network(panel, kind)
      series <- degree_series(net)
      expected <- replace(unit_statistics(net), "wrapped", list(NULL))
      expect_identical(unit_statistics(series), expected)
      expected$tie_total <- NULL
      expect_identical(unit_statistics(node_moments(series)), expected)
      for (steps in list(1:4, 3:7, 6:8, 4L)) {
        part <- slice_steps(net, min(steps), max(steps))
        expect_same_ties(
          part, panel_network(panel[, , steps, drop = FALSE], kind)
        )
        expect_identical(
          slice_steps(series, min(steps), max(steps)), degree_series(part)
        )
      }
    }
  }
})

test_that("many shuffled, overlapping runs merge into the steps they cover", {
  set.seed(4)
  size <- 40000L
  start <- sample(3000L, size, TRUE)
  runs <- list(
    from = sample(70L, size, TRUE), to = sample(70L, size, TRUE),
    start = start, end = start + sample(0:9, size, TRUE)
  )
  cells <- function(runs, ordered) {
    dyad <- if (ordered) {
      runs$from * 100 + runs$to
    } else {
      pmin(runs$from, runs$to) * 100 + pmax(runs$from, runs$to)
    }
    each <- runs$end - runs$start + 1L
    step <- sequence(each, runs$start)
    kept <- rep(runs$from != runs$to, each) & step <= 3000
    (rep(dyad, each) * 1e4 + step)[kept]
  }
  for (kind in c("undirected", "directed")) {
    net <- network_from_runs(node_table(1:70), runs, 3000, kind)
    expected <- sort(unique(cells(runs, kind == "directed")))
    expect_identical(cells(net$runs, TRUE), expected)
    expect_identical(nrow(net$runs), sum(diff(expected) > 1) + 1L)
  }
})

test_that("holes are merged, oriented and cut out of the runs", {
  net <- network_from_runs(
    node_table(c("x", "a", "b")),
    list(from = c(1, 3), to = c(2, 1), start = c(1, 1), end = c(9, 9)),
    9, "bipartite", c(2, 1, 1),
    holes = list(
      nodes = list(node = c(1, 2), start = c(4, 4), end = c(4, 6)),
      dyads = list(from = c(1, 3), to = c(3, 1), start = 8:9, end = 8:9)
    )
  )
  expect_identical(net$holes, list(
    steps = data.frame(start = 4L, end = 4L),
    nodes = data.frame(node = 2L, start = 5L, end = 6L),
    dyads = data.frame(from = 3L, to = 1L, start = 8L, end = 9L)
  ))
  expect_identical(net$runs, data.frame(
    from = c(2L, 2L, 3L, 3L), to = 1L, start = c(1L, 7L, 1L, 5L),
    end = c(3L, 9L, 3L, 7L)
  ))
})

test_that("size follows the events, not the nodes or the steps", {
  set.seed(5)
  events <- data.frame(
    from = 1:1000, to = 1001:2000, time = c(1, 1e9, sample(1e9, 998L))
  )
  net <- quiet_network(events, step = 1)
  expect_identical(net$steps, 1000000000L)
  expect_equal(sum(node_moments(net)$degree), 2000 / 1e9)
  expect_refusal(degree_series(net), "node_moments()", "too_large")
  expect_refusal(as.array(net), "as.data.frame()", "too_large")
  expect_refusal(pair_at(c(0, 3e9), step = 1), "2,147,483,646", "too_large")
  longest <- pair_at(c(1, most_steps), step = 1, unobserved = most_steps - 1)
  expect_identical(unit_statistics(longest)$transitions, most_steps - 3L)
  wide <- quiet_network(events, step = 1e8, nodes = seq_len(1e5))
  expect_identical(sum(node_moments(wide)$degree > 0), 2000L)
})

test_that("statistics need a transition, and an intact network", {
  expect_refusal(node_moments(pair_at(1)), "only one step")
  expect_refusal(node_moments(pair_at(1:3, unobserved = 2)), "no such pair")
  net <- pair_at(1:3)
  net$steps <- 2L
  expect_refusal(node_moments(net), "does not have")
  expect_refusal(degree_series(net), "does not have")
  expect_error(merge_spans(list(node = NA, start = 1, end = 1), 1), "no node")
  expect_error(merge_spans(list(start = 1:2, end = 1), 2), "differ in length")
})

test_that("an absence takes one span, however many nights it covers", {
  days <- 40L
  entry <- 10L * seq_len(days) - 9L
  visitors <- data.frame(
    node = seq_len(2L * days), entry = rep(entry, each = 2L),
    exit = rep(entry + 4L, each = 2L)
  )
  net <- quietly(temporal_network(
    data.frame(
      from = 2L * seq_len(days) - 1L, to = 2L * seq_len(days), time = entry
    ),
    step = 1, nodes = visitors, window = c(1, 10 * days)
  ))
  expect_identical(nrow(net$holes$steps), days)
  expect_identical(nrow(net$holes$nodes), 4L * days - 4L)
  seen <- apply(!is.na(as.array(net)), c(1L, 3L), any)
  steps <- col(seen)
  expect_identical(
    unname(seen), steps >= visitors$entry & steps <= visitors$exit
  )
})
