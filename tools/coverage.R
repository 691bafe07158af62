# Line coverage of the tests, which must reach 90% in R and in C++.
coverage <- covr::package_coverage(
  line_exclusions = list("R/RcppExports.R", "src/RcppExports.cpp")
)
lines <- covr::tally_coverage(coverage, by = "line")
language <- ifelse(startsWith(lines$filename, "R/"), "R", "C++")
shares <- 100 * tapply(lines$value > 0, language, mean)
cat(sprintf("%s: %.1f%%\n", names(shares), shares), sep = "")
quit(status = as.integer(length(shares) < 2L || any(shares < 90)))
