# Published data sets are not ours to ship: tests find them through
# DYNMAXENT_TEST_DATA, a folder with `data/` and `reference/`.
real_file <- function(name, folder = "data") {
  root <- Sys.getenv("DYNMAXENT_TEST_DATA")
  testthat::skip_if(!nzchar(root), "DYNMAXENT_TEST_DATA is not set")
  file.path(root, folder, name)
}

real_objects <- function(name) {
  objects <- new.env()
  load(real_file(name), envir = objects)
  objects
}
