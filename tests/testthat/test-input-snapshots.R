test_that("arrays and lists of dense, logical and sparse matrices agree", {
  set.seed(1)
  for (kind in network_kinds) {
    panel <- random_panel(kind, holes = TRUE)
    net <- panel_network(panel, kind)
    slices <- asplit(panel, 3L)
    expect_same_ties(panel_network(lapply(slices, `>`, 0), kind), net)
    with_gap <- replace(lapply(slices, identity), 5L, NA)
    expect_same_ties(panel_network(with_gap, kind), net)
    expect_same_ties(panel_network(slices, kind), net)
  }
  skip_if_not_installed("Matrix")
  for (kind in network_kinds) {
    panel <- random_panel(kind, holes = kind != "undirected")
    sparse <- lapply(1:8, function(step) {
      Matrix::Matrix(panel[, , step] + 0, sparse = step > 1L)
    })
    expect_same_ties(panel_network(sparse, kind), panel_network(panel, kind))
  }
  pattern <- Matrix::sparseMatrix(1, 2, dims = c(3, 3), symmetric = TRUE)
  expect_identical(node_moments(list(pattern, pattern))$degree, c(1, 1, 0))
})

test_that("nodes are matched by name, and absent where they are not listed", {
  set.seed(2)
  panel <- random_panel()
  shuffled <- lapply(1:8, function(step) panel[sample(6L), sample(6L), step])
  expect_same_ties(quiet_network(shuffled), quiet_network(panel))
  shuffled[[3L]] <- panel[-4L, -4L, 3L]
  panel[4L, , 3L] <- panel[, 4L, 3L] <- NA
  expect_same_ties(quiet_network(shuffled), quiet_network(panel))
  more <- quiet_network(shuffled, nodes = letters[7:1])
  expect_identical(more$holes$nodes$node, 4L)
  expect_refusal(temporal_network(shuffled, nodes = "a"), "does not list")
})

test_that("nodes without names are matched by position, or not at all", {
  full <- 1 - diag(3)
  expect_identical(quiet_network(list(full))$nodes$node, c("1", "2", "3"))
  expect_identical(quiet_network(list(full), nodes = 3:1)$nodes$node[1L], "3")
  expect_refusal(temporal_network(list(full), nodes = 1:2), "that many")
  expect_refusal(temporal_network(list(full, diag(2))), "differ in size")
  named <- `dimnames<-`(full, list(NULL, c("a", "b", "c")))
  expect_refusal(temporal_network(list(full, named)), "in all or in none")
  rownames(named) <- c("x", "y", "z")
  expect_match(report_of(temporal_network(list(named))), "names differ")
  rownames(named) <- c("b", "y", "z")
  expect_refusal(temporal_network(list(named)), "not among its rows")
})

test_that("asymmetry is refused, or resolved as the user asks", {
  set.seed(3)
  panel <- random_panel("directed", holes = TRUE)
  expect_refusal(temporal_network(panel), "`directed = TRUE`, or `symmetrise")
  back <- aperm(panel, c(2L, 1L, 3L))
  expect_same_ties(
    quiet_network(panel, symmetrise = "either"), quiet_network(panel | back)
  )
  expect_same_ties(
    quiet_network(panel, symmetrise = "both"), quiet_network(panel & back)
  )
  expect_refusal(
    temporal_network(panel, directed = TRUE, symmetrise = "both"),
    "does not apply", "argument"
  )
})

test_that("cells other than 0 and 1 need a threshold, except on the diagonal", {
  coded <- matrix(c(10, 9, 1, 9, NA, 0, 1, 0, 0), 3L)
  expect_refusal(
    temporal_network(list(coded)),
    "Snapshot 1, row 2, column 1, has the value 9"
  )
  report <- report_of(net <- temporal_network(list(coded), threshold = 9))
  expect_match(report, "1 self-loop")
  expect_identical(as.data.frame(net)$to, "2")
  expect_null(net$holes)
})

test_that("incidence matrices keep their two modes apart", {
  incidence <- matrix(c(1, 0, 0, 1, 1, 0), 2L)
  expect_match(report_of(net <- temporal_network(list(incidence))), "two modes")
  expect_identical(net$mode, c(1L, 1L, 2L, 2L, 2L))
  expect_identical(unname(as.array(net)[, , 1L]) + 0, incidence)
  dimnames(incidence) <- list(1:2, 2:4)
  net <- quiet_network(list(incidence, incidence[, 3:2]), bipartite = TRUE)
  expect_identical(net$nodes$node, c("1", "2 (1)", "3", "4", "2 (2)"))
  expect_identical(net$holes$nodes, data.frame(node = 5L, start = 2L, end = 2L))
  expect_refusal(
    temporal_network(list(incidence, `rownames<-`(diag(2), 1:2))),
    "has two modes"
  )
  expect_refusal(temporal_network(list(incidence), bipartite = "1"), "2 rows")
  square <- matrix(c(0, 1, 1, 0, 0, 0, 0, 0, 0), 3L)
  expect_identical(quiet_network(list(square), bipartite = 1)$runs$to, 2:3)
  expect_refusal(temporal_network(list(square), bipartite = 2), "same mode")
})

test_that("snapshots can be given times", {
  four <- rep(list(1 - diag(3)), 4L)
  years <- quiet_network(four, time = 2001:2004, window = c(2002, NA))
  expect_identical(step_times(years), c(2002, 2003, 2004))
  waves <- quiet_network(four, time = c(1, 2, 5, 9), unobserved = 6)
  expect_identical(waves$holes$steps$start, 3L)
  expect_identical(step_times(window(waves, 2, 9)), c(2, 5, 9))
  expect_identical(as.data.frame(waves)$end[1:2], c(5, 13))
  expect_null(describe_step(waves))
  expect_identical(quiet_network(four, time = sqrt(2:5))$steps, 4L)
  monthly <- quiet_network(four, origin = "2023-11-01", step = "month")
  expect_identical(step_times(monthly, 4L), as.Date("2024-02-01"))
  refused <- function(text, ...) {
    expect_refusal(temporal_network(four, ...), text, "argument")
  }
  refused("increasing", time = 4:1)
  refused("`origin` dates", step = 2)
  refused("No snapshot", window = 7:8)
  refused("`from`", from = 1)
})

test_that("a list must hold snapshots", {
  expect_refusal(temporal_network(list()), "no observed snapshot")
  expect_refusal(temporal_network(list(diag(2), 1:4)), "Snapshot 2 is of class")
  expect_refusal(temporal_network(list(matrix("1"))), "numeric or logical")
})

test_that("a matrix of 64-bit integers is read as its numbers", {
  skip_if_not_installed("bit64")
  slices <- asplit(withr::with_seed(1, random_panel(holes = TRUE)), 3L)
  wide <- lapply(slices, function(slice) {
    values <- bit64::as.integer64(c(slice))
    structure(values, dim = dim(slice), dimnames = dimnames(slice))
  })
  expect_same_ties(
    panel_network(wide, "undirected"), panel_network(slices, "undirected")
  )
})
