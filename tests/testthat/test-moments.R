test_that("typed moments have the public shape", {
  moments <- node_moments(
    degree = c(b = 2L, a = -1L), persisting = c(a = 5, b = 1), steps = Inf
  )
  expect_s3_class(moments, c("node_moments", "data.frame"), exact = TRUE)
  expect_identical(
    moments[, 1:2], data.frame(node = c("b", "a"), degree = c(2, -1))
  )
  expect_identical(moments$persisting, c(1, 5))
  expect_identical(attr(moments, "steps"), Inf)
  expect_null(unit_statistics(moments)$half_degree)
  arcs <- node_moments(
    degree_out = 1:2, degree_in = 3:4, persisting_out = 5:6,
    persisting_in = 7:8, steps = 3
  )
  expect_named(arcs, c("node", statistic_names("directed")))
  expect_identical(arcs$node, c("1", "2"))
  expect_identical(unit_statistics(arcs)$persisting, c(5, 6, 7, 8))
})

test_that("typed moments are checked", {
  refused <- function(text, degree = 1:2, steps = 5, ..., class = "input") {
    expect_refusal(
      node_moments(degree = degree, persisting = 0:1, steps = steps, ...),
      text, class
    )
  }
  refused("numeric vector", c("1", "2"))
  refused("numeric vector", diag(2))
  refused("has 2 values", 1:3)
  refused("infinite for \"2\"", c(1, NA))
  refused("repeated", c(a = 1, a = 2))
  refused("`steps`", steps = 1, class = "argument")
  refused("number of steps", steps = NULL, class = "argument")
  refused("`setps`", setps = 1, class = "argument")
  refused("either data", x = pair_at(1:2), class = "argument")
  expect_refusal(node_moments(pair_at(1:2), steps = 2), "`step`", "argument")
})

test_that("a plain data frame with steps counts as moments", {
  table <- data.frame(node = 3:1, degree = 1, persisting = 0.5, age = 7:9)
  expect_refusal(as_dynmaxent_data(table), "number of steps", "argument")
  moments <- as_dynmaxent_data(structure(table, steps = 4))
  expect_identical(node_moments(table, steps = 4), moments)
  expect_identical(as_dynmaxent_data(moments), moments)
  expect_identical(unit_statistics(moments)$nodes$age, 7:9)
  two_mode <- node_moments(table, steps = 4, bipartite = 1)
  expect_identical(unit_statistics(two_mode)$mode, c(2L, 2L, 1L))
  expect_refusal(node_moments(moments, nodes = 1:3), "not apply", "argument")
  expect_s3_class(as_dynmaxent_data(list(1 - diag(2))), "temporal_network")
})

test_that("reordered moments are those of the reordered network", {
  set.seed(1)
  for (kind in network_kinds) {
    for (holes in c(FALSE, TRUE)) {
      panel <- random_panel(kind, holes = holes)
      labels <- unique(unlist(dimnames(panel)))
      nodes <- data.frame(node = labels, age = seq_along(labels))
      build <- function(nodes) {
        quietly(node_moments(
          panel,
          nodes = nodes, directed = kind == "directed",
          bipartite = kind == "bipartite"
        ))
      }
      rows <- sample(length(labels))
      expect_identical(
        unit_statistics(build(nodes)[rows, ]),
        unit_statistics(build(nodes[rows, ]))
      )
    }
  }
})

test_that("edits never leave stale details behind", {
  set.seed(2)
  nodes <- data.frame(node = letters[1:6], age = 1:6)
  moments <- node_moments(random_panel(), nodes = nodes)
  edited <- function(name, value) {
    moments[[name]] <- value
    unit_statistics(moments)
  }
  expect_null(edited("degree", moments$degree + 1)$half_degree)
  expect_identical(edited("degree", moments$degree + 1)$nodes, nodes)
  expect_identical(edited("node", LETTERS[1:6])$nodes$age, 1:6)
  expect_identical(edited("age", 6:1)$nodes$age, 6:1)
  expect_refusal(edited("degree", NULL), "need the columns")
  longer <- unit_statistics(node_moments(moments, steps = 100))
  expect_identical(longer$transitions, 99)
  expect_null(longer$half_degree)
  some <- subset(moments, node > "c")
  expect_identical(unit_statistics(some)$nodes$age, 4:6)
  some$node[1L] <- "new"
  expect_refusal(unit_statistics(some), "say nothing of \"new\"")
  partial <- quietly(node_moments(random_panel(holes = TRUE)))
  expect_refusal(unit_statistics(partial[1:3, ]), "with holes")
})
