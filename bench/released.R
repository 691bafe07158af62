# The paper's model against another version, whose library is the argument. The
# two take turns, each in a fresh process.
source("bench/common.R")
other <- commandArgs(trailingOnly = TRUE)[1]

set.seed(1)
inputs <- lapply(
  c(`50` = 50, `500` = 500, `10^4` = 1e4, `10^6` = 1e6), function(n) {
    expected_moments(paper_design(n), 100)
  }
)
if (!is.null(real_path(""))) {
  inputs$`high school` <- read_high_school(3600)
  inputs$`college messages` <- quiet(read_temporal_network(
    real_path("CollegeMsg.txt.gz"), from = 1, to = 2, time = 3, step = 86400,
    directed = TRUE
  ))
}

# The least time of a fit, and of one with errors, over about a second of each.
time_in <- function(library, data) {
  if (!is.data.frame(data)) data$format_version <- 1L
  in_fresh_process(quote({
    least <- function(work) {
      once <- seconds(work)
      min(replicate(max(min(1 %/% once, 500), 1), seconds(work)))
    }
    c(
      least(function() quiet(dynmaxent(x))),
      least(function() node_effects(quiet(dynmaxent(x))))
    )
  }), list(x = data), library)
}

for (name in names(inputs)) {
  times <- replicate(
    2,
    sapply(
      c(dirname(find.package("dynmaxent")), other), time_in, inputs[[name]]
    )
  )
  times <- apply(times, 1:2, min)
  for (k in 1:2) {
    report(
      paste0(
        name, c(", fit", ", fit and errors")[k], ": over the other version"
      ),
      times[k, 1] / times[k, 2], note = both(times[k, ])
    )
  }
}
