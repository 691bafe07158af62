test_that("a series has the public shape, and can be typed back in", {
  set.seed(1)
  panel <- random_panel()
  series <- degree_series(panel)
  expect_equal(series$degree, t(apply(panel, c(1L, 3L), sum)))
  expect_identical(
    degree_series(
      degree = as.data.frame(series$degree),
      persisting = series$persisting[, 6:1] + 0
    ),
    series
  )
  expect_identical(degree_series(series), series)
  arcs <- degree_series(random_panel("directed"), directed = TRUE)
  expect_identical(do.call(degree_series, unclass(arcs)[1:4]), arcs)
  modes <- degree_series(random_panel("bipartite"), bipartite = TRUE)
  expect_identical(
    degree_series(
      degree = unname(modes$degree), persisting = unname(modes$persisting),
      nodes = modes$nodes, bipartite = letters[1:6]
    ),
    modes
  )
})

test_that("NA marks what is unobserved", {
  set.seed(2)
  arcs <- degree_series(random_panel("directed", holes = TRUE), directed = TRUE)
  expect_identical(which(is.na(arcs$degree_in[, "b"])), c(2L, 3L, 5L))
  expect_identical(which(is.na(arcs$persisting_out[, "a"])), 4:5)
  series <- quietly(degree_series(random_panel(), unobserved = 4))
  zeroed <- replace(series$persisting, is.na(series$persisting), 0)
  typed <- degree_series(degree = series$degree, persisting = zeroed)
  expect_identical(typed, series)
})

test_that("an impossible series is refused with its node and step", {
  degree <- cbind(a = c(1, 2, 1), b = 1, c = c(0, 1, 0))
  persisting <- cbind(a = c(1, 1), b = 1, c = 0)
  refused <- function(text, k = degree, h = persisting, ...) {
    expect_refusal(degree_series(degree = k, persisting = h, ...), text)
  }
  refused(
    "is 2 for node \"a\" at step 2, above", h = replace(persisting, 2L, 2)
  )
  refused("is NA for node \"b\" at step 1", h = replace(persisting, 3L, NA))
  refused("is -1 for node \"a\" at step 3", k = replace(degree, 3L, -1))
  refused("whole number", k = replace(degree, 3L, 1.5))
  refused("more than the nodes", k = replace(degree, 3L, Inf))
  refused("all nodes have a degree or none", k = replace(degree, 3L, NA))
  refused("Make it NA", k = replace(degree, c(3L, 6L, 9L), NA))
  refused("3 steps of 3 nodes need 2 and 3", h = degree)
  refused("ends at step 1 for node \"b\"", h = list(a = 0:1, b = 1, c = 0:1))
  refused("need 2 and 3", h = list(a = 1, b = 1, c = 0))
  refused("no steps", k = degree[0L, ])
  refused("numeric matrix", k = 1:3)
  refused("no value named \"z\"", nodes = c("a", "b", "z"))
  refused("`nodes` has 2 nodes", nodes = 1:2)
  expect_refusal(degree_series(degree = degree), "by name", "argument")
  series <- degree_series(degree = degree, persisting = persisting)
  series$degree <- degree[-1L, ]
  expect_refusal(node_moments(series), "no longer matches")
})

test_that("a long file gives back the series that wrote it", {
  set.seed(3)
  for (kind in c("undirected", "directed")) {
    series <- quietly(degree_series(
      random_panel(kind),
      directed = kind == "directed", origin = "2024-01-01", step = "week",
      unobserved = "2024-01-17"
    ))
    long <- as.data.frame(series)
    file <- tempfile()
    utils::write.csv(long[sample(nrow(long)), ], file)
    expect_identical(quietly(read_degree_series(file)), series)
    utils::write.table(
      long[!is.na(long[[3L]]), ], file,
      col.names = FALSE, row.names = FALSE
    )
    expect_identical(quietly(read_degree_series(file)), series)
  }
})

test_that("a long file's mistakes are named", {
  rows <- c("Step;ID;Degree;stay", "1;a;1;1", "1;b;1;1", "2;a;1;0", "2;b;1;")
  read <- function(lines) {
    quietly(read_degree_series(text_file(lines), persisting = "stay"))
  }
  expect_identical(node_moments(read(rows))$persisting, c(1, 1))
  expect_refusal(read(c(rows, "2;b;1;")), "Line 6 repeats")
  expect_refusal(read(c(rows[-5L], "2;b;1;1")), "Line 5 has a persisting")
  expect_refusal(
    read(c(rows[-5L], "2;b;one;")), "Line 5 has the degree \"one\""
  )
  expect_refusal(read(c(rows, "2;;1;")), "Line 6 has a missing node")
  expect_refusal(read(rows[-5L]), "NA for node \"b\" at step 2")
  expect_refusal(read(rows[1L]), "no rows", "file")
  expect_refusal(read_degree_series(text_file(rows)), "`persisting_file`")
})

test_that("two wide files give back the series that wrote them", {
  set.seed(4)
  panel <- unname(random_panel())
  files <- c(tempfile(), tempfile())
  round_trip <- function(series, write, ...) {
    Map(write, unclass(series)[1:2], files, MoreArgs = list(...))
    read <- quietly(read_degree_series(files[1L], files[2L]))
    expect_identical(read, series)
  }
  for (labels in list(letters[15:20], c(15, 17, 21, 29, 35, 39), 1:6)) {
    series <- degree_series(panel, nodes = labels)
    round_trip(series, utils::write.csv)
    round_trip(series, utils::write.csv2, row.names = FALSE)
    round_trip(series, utils::write.table)
  }
  round_trip(series, utils::write.table, row.names = FALSE, col.names = FALSE)
  gap <- text_file(c("t,a,b", "1,0,0", "2,0,0", "4,0,0"))
  expect_refusal(read_degree_series(gap, gap), "Line 4 does not follow")
  expect_refusal(read_degree_series(gap, gap, step = 1), "wide", "argument")
})
