test_that("every table of the same events gives the same network", {
  set.seed(1)
  for (kind in network_kinds) {
    panel <- random_panel(kind)
    events <- panel_events(panel)
    events <- events[sample(nrow(events)), ]
    build <- function(x, ...) {
      quiet_network(
        x, ...,
        directed = kind == "directed", bipartite = kind == "bipartite"
      )
    }
    net <- panel_network(panel, kind)
    expect_same_ties(build(events), net)
    expect_same_ties(build(data.table::as.data.table(events)), net)
    expect_same_ties(build(data.frame(lapply(events, factor))), net)
    expect_same_ties(build(as.data.frame(net)), net)
    renamed <- stats::setNames(events, c("p", "q", "r"))
    expect_same_ties(build(renamed, from = "P", to = 2, time = "r"), net)
  }
  skip_if_not_installed("tibble")
  expect_same_ties(build(tibble::as_tibble(events)), net)
})

test_that("labels are text, sorted alike in every locale", {
  labels_of <- function(from, to) {
    quiet_network(data.frame(from = from, to = to, time = 1))$nodes$node
  }
  expect_identical(labels_of(c(0, 80), 1e5), c("0", "80", "100000"))
  expect_identical(labels_of(c(0L, -2L, 1L), 3L), c("-2", "0", "1", "3"))
  expect_identical(labels_of(1.5, 2^53), c("1.5", "9007199254740992"))
  expect_identical(
    labels_of(c("007", "NA", " b ", "10"), c("7", "\u00e9", "b\u00a0", "Z")),
    c("007", "7", "10", "NA", "Z", "b", "\u00e9")
  )
  latin <- iconv("\u00e9", "UTF-8", "latin1")
  expect_identical(labels_of(c(latin, "\u00e9"), "a"), c("a", "\u00e9"))
  broken <- `Encoding<-`("a\xe9", "UTF-8")
  expect_refusal(labels_of(broken, "b"), "encoding")
  twins <- data.frame(from = "1.0", to = "1", time = 1)
  expect_match(report_of(temporal_network(twins)), "are two nodes")
})

test_that("labels with special characters pass through messages unharmed", {
  label <- "{x} 100%s \"q\" \\1"
  events <- data.frame(from = label, to = "b", time = 1)
  expect_refusal(temporal_network(events, nodes = "b"), label)
  expect_identical(as.data.frame(quiet_network(events))$to, label)
})

test_that("one message counts what was merged, dropped and empty", {
  events <- data.frame(
    from = c("a", "a", "b", "c", "a"), to = c("b", "b", "a", "c", "c"),
    time = c(100, 100, 102, 103, 103)
  )
  report <- report_of(net <- temporal_network(events))
  expect_identical(net$steps, 4L)
  for (part in c(
    "spacing of the times, 1 time unit.", "1 self-loop", "1 repeated row",
    "1 pair given in both orders", "1 step empty"
  )) {
    expect_match(report, part, fixed = TRUE)
  }
  report <- report_of(temporal_network(
    events,
    step = 1, window = c(101, 103), unobserved = c(102, 7)
  ))
  expect_match(report, "2 rows outside the period")
  expect_match(report, "1 tie-step dropped as unobserved")
  expect_match(report, "1 entry of `unobserved` outside")
  expect_message(temporal_network(events), class = "dynmaxent_input_report")
  expect_silent(temporal_network(events[5L, ], step = 1))
})

test_that("spells are half open, and clipped when infinite", {
  spell <- function(start, end, ...) {
    spells <- data.frame(tail = "a", head = "b", Onset = start, Terminus = end)
    quiet_network(spells, step = 5, ...)
  }
  expect_identical(spell(0, 5)$steps, 1L)
  expect_identical(tied_steps(spell(c(0, 10), c(5.1, 10))), 1:3)
  expect_identical(tied_steps(spell(7, 7, origin = 0)), 2L)
  expect_identical(tied_steps(spell(5, Inf, window = c(0, 19))), 2:4)
  expect_identical(tied_steps(spell(c(-Inf, 20), c(5, Inf))), 4L)
  expect_refusal(spell(c(0, 9), c(1, 8)), "Row 2 ends before it starts")
  expect_refusal(spell(0, NA), "Row 1 has no end")
  expect_refusal(spell(-Inf, Inf), "`window`")
  expect_refusal(spell(0, Sys.Date()), "both be numbers")
  expect_identical(tied_steps(spell("2024-01-01", "2024-01-07")), 1:2)
  expect_identical(spell("2024-01-01", "2024-01-01 00:00:11")$steps, 3L)
  expect_identical(spell("2024-01-01", "Inf")$steps, 1L)
})

test_that("a bad row is named", {
  events <- data.frame(from = c("a", " ", NA), to = "b", time = 1:3)
  expect_refusal(temporal_network(events), "Row 2 has a missing node id (and 1")
  expect_refusal(pair_at(c(1, NA)), "Row 2 has a missing or infinite time")
  expect_refusal(pair_at(c(1, -Inf)), "Row 2 has a missing or infinite time")
  expect_refusal(pair_at(c("1", "2", "x")), "Row 3 has the time \"x\"")
  expect_refusal(pair_at(I(list(1, 2))), "one value in each row")
  expect_refusal(pair_at(1i), "class complex")
})

test_that("columns are found by name, or guessed only on clear evidence", {
  ids <- list(c(1, 2, 3, 1), c(2, 3, 1, 3))
  times <- list(c(20, 40, 60, 80))
  table <- function(columns, names = paste0("V", seq_along(columns))) {
    stats::setNames(data.frame(columns), names)
  }
  expect_match(report_of(temporal_network(table(c(times, ids)))), "time = 1")
  expect_match(report_of(temporal_network(table(c(ids, times)))), "time = 3")
  expect_match(
    report_of(temporal_network(table(list("2024-01-01", "a", "b")))), "time = 1"
  )
  expect_refusal(temporal_network(table(c(ids, list(1:4)))), "Cannot tell")
  expect_refusal(temporal_network(table(c(ids, times, 1))), "Cannot tell")
  spells <- table(
    c(ids, times, 90), c("fromId", "toId", "start_minute", "end_minute")
  )
  expect_identical(quiet_network(spells)$steps, 7L)
  two_times <- table(c(ids, times, 1), c("i", "j", "time", "year"))
  expect_match(report_of(temporal_network(two_times)), "time = \"time\"")
  expect_refusal(temporal_network(spells, from = 9), "\"toId\"", "argument")
  expect_refusal(
    temporal_network(spells, time = 3, end = 4), "not both", "argument"
  )
  expect_refusal(temporal_network(spells, from = 2), "two roles", "argument")
})

test_that("`nodes` keeps isolates, order and attributes", {
  people <- data.frame(age = 3:1, ID = c("z", "b", "a"))
  net <- pair_at(1:2, nodes = people)
  expect_identical(net$nodes, data.frame(node = c("z", "b", "a"), age = 3:1))
  expect_identical(node_moments(net)$degree, c(0, 1, 1))
  expect_refusal(pair_at(1, nodes = c("a", "b", "a ")), "repeated")
  expect_refusal(pair_at(1, nodes = c("a", NA)), "Label 2")
  expect_refusal(pair_at(1, nodes = list("a")), "vector of labels", "argument")
})

test_that("a network with no ties is valid, given its nodes and period", {
  none <- data.frame(from = character(), to = character(), time = numeric())
  net <- quiet_network(none, nodes = 1:3, window = c(1, 4))
  expect_identical(node_moments(net)$degree, c(0, 0, 0))
  expect_identical(net$steps, 4L)
  days <- as.Date(c("2024-01-01", "2024-01-03"))
  dated <- quiet_network(none, nodes = 1:3, window = days, step = "day")
  expect_identical(dated$steps, 3L)
  expect_refusal(temporal_network(none, window = 1:2), "no nodes")
  expect_refusal(temporal_network(none, nodes = 1:3), "`window`")
})

test_that("entry, exit and unobserved times select whole steps", {
  people <- data.frame(
    node = c("a", "b", "c", "d"), entry = c(NA, 0, 25, 0),
    exit = c(NA, NA, 99, 10)
  )
  net <- pair_at(
    c(0, 55),
    step = 10, nodes = people, unobserved = cbind(31, 45)
  )
  expect_identical(net$holes$steps, data.frame(start = 4L, end = 5L))
  expect_identical(
    net$holes$nodes,
    data.frame(node = c(3L, 4L), start = c(1L, 3L), end = c(2L, 6L))
  )
  expect_identical(
    pair_at(c(0, 55), step = 10, nodes = people[1:2])$holes$nodes$end, 2L
  )
  people$exit[3L] <- 1
  expect_refusal(pair_at(1, nodes = people), "before the entry for \"c\"")
  for (wrong in list(c(1, NA), cbind(2, 1), cbind(1, 2, 3), c(TRUE, FALSE))) {
    expect_refusal(pair_at(1:2, unobserved = wrong), "two columns", "argument")
  }
})

test_that("labels in both modes are kept apart", {
  events <- data.frame(from = c(1, 2), to = c(1, 3), time = 1)
  report <- report_of(net <- temporal_network(events, bipartite = TRUE))
  expect_match(report, "1 label found in both modes")
  expect_identical(net$nodes$node, c("2", "1 (1)", "3", "1 (2)"))
  expect_identical(net$mode, c(1L, 1L, 2L, 2L))
  events$from <- c("1", "1 (1)")
  expect_refusal(temporal_network(events, bipartite = TRUE), "Rename")
})

test_that("modes can be listed, whichever way the rows run", {
  events <- data.frame(from = c("a", "x"), to = c("x", "b"), time = 1)
  net <- quiet_network(events, bipartite = c("a", "b"))
  expect_identical(as.data.frame(net)$to, c("x", "x"))
  expect_refusal(temporal_network(events, bipartite = "a"), "Row 2 ties")
  expect_refusal(temporal_network(events, bipartite = "q"), "not nodes")
  expect_refusal(pair_at(1, bipartite = c("a", "b")), "both modes")
  nodes <- data.frame(node = c("a", "b", "c"), mode = c(1, 2, 2))
  expect_identical(
    pair_at(1, bipartite = TRUE, nodes = nodes)$mode, c(1L, 2L, 2L)
  )
  expect_refusal(pair_at(1, bipartite = TRUE, nodes = nodes$node), "\"c\"")
})

test_that("weights become ties only with the user's knowledge", {
  weighted <- function(weight, ...) {
    events <- data.frame(from = "a", to = c("b", "b", "c"), time = c(1, 2, 2))
    temporal_network(cbind(events, Weight = weight), step = 1, ...)
  }
  expect_match(report_of(weighted(1:3)), "Weights ignored")
  expect_identical(quietly(weighted(c(1, 0, 2)))$runs$end, 1:2)
  expect_refusal(weighted(c(1, 2, -1)), "Row 3 has a negative weight")
  expect_refusal(weighted(Sys.Date()), "not a number")
  report <- report_of(net <- weighted(c("1", "", "2"), threshold = 2))
  expect_match(report, "1 row too light")
  expect_identical(as.data.frame(net)$to, "c")
  expect_identical(as.array(net)["a", "b", ], c(0L, NA))
  expect_refusal(pair_at(1, threshold = 1), "needs `weight`", "argument")
})

test_that("arguments that are misspelt or do not apply are refused", {
  refused <- function(text, ...) {
    expect_refusal(pair_at(1, ...), text, "argument")
  }
  refused("`stpe`", stpe = 1)
  refused("TRUE or FALSE", directed = NA)
  refused("first mode", bipartite = list())
  refused("both directed and bipartite", directed = TRUE, bipartite = TRUE)
  refused("does not apply", symmetrise = "both")
  refused("positive", threshold = 0)
  refused("string", format = 1)
  refused("time zone", tz = "Nowhere")
  net <- pair_at(1:2)
  expect_identical(temporal_network(net), net)
  expect_refusal(temporal_network(net, step = 2), "finished", "argument")
  expect_refusal(temporal_network("ties.csv"), "read_temporal_network()")
  expect_refusal(temporal_network(diag(2)), "list()")
  expect_refusal(temporal_network(1:3), "class integer")
  expect_refusal(temporal_network(degree_series(net)), "hold no ties")
  expect_refusal(
    check_installed("no.such", "here"), "no.such", "missing_package"
  )
})

test_that("a column of dates is joined to one of times of day", {
  events <- data.frame(
    from = "a", to = "b", date = c("2020-01-01", "2020-01-02"),
    time = c("10:00", "11:30")
  )
  expect_message(
    network <- temporal_network(events, step = "hour"), "Dates taken from"
  )
  expect_equal(network$runs$start, c(1, 26))
})

test_that("a column that may deny a tie is pointed out", {
  events <- data.frame(from = "a", to = "b", time = 1:3, tie = c(1, 0, 1))
  expect_message(temporal_network(events, step = 1), "whatever \"tie\" holds")
  expect_refusal(node_moments(1:3, 0, 10), "by name", "argument")
})
