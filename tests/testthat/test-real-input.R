test_that("the workplace contacts give the reference statistics", {
  reference <- utils::read.csv(real_file("workplace.csv", "reference"))
  for (expected in split(reference, reference$step)) {
    moments <- node_moments(quietly(read_temporal_network(
      real_file("workplace_InVS_tij.dat.zip"),
      time = 1, from = 2, to = 3, step = expected$step[1L]
    )))
    expect_identical(attr(moments, "steps"), expected$steps[1L])
    expect_identical(moments$node, as.character(expected$node))
    expect_equal(moments$degree, expected$degree, tolerance = 1e-10)
    expect_equal(moments$persisting, expected$persisting, tolerance = 1e-10)
  }
})

test_that("published files load with no help about their columns", {
  read <- function(name, ...) {
    quietly(read_temporal_network(real_file(name), ...))
  }
  size <- function(net) c(nrow(net$nodes), net$steps)
  expect_identical(size(read("SFHH_tij.dat.gz")), c(403L, 5716L))
  expect_identical(size(read("sms.csv", step = "day")), c(568L, 28L))
  expect_identical(
    size(read("cls33_10_16_96_edges.tsv", step = 1)), c(20L, 45L)
  )
  email <- read("out.radoslaw_email_email", step = "week", directed = TRUE)
  expect_identical(nrow(email$nodes), 167L)
  games <- utils::read.csv(
    real_file("football_results.csv"), encoding = "UTF-8"
  )
  football <- read("football_results.csv", step = "year")
  expect_setequal(football$nodes$node, c(games$home_team, games$away_team))
  expect_identical(step_times(football, 1L), as.Date("1872-01-01"))
})

test_that("published panels load", {
  waves <- mget(c("s501", "s502", "s503"), real_objects("RSiena.rda"))
  friends <- quietly(node_moments(waves, directed = TRUE))
  expect_equal(friends$degree_in, unname(colSums(Reduce(`+`, waves))) / 3)
  skip_if_not_installed("network")
  allies <- quietly(node_moments(real_objects("alliances.RData")$allyNet))
  expect_identical(sum(allies$degree == 0), 44L)
  beach <- quiet_network(real_objects("windsurferPanels.rda")$beach)
  expect_identical(beach$holes$steps, data.frame(start = 25L, end = 25L))
  expect_identical(nrow(beach$nodes), 95L)
})
