#' @keywords internal
#' @aliases dynmaxent-package NULL
#' @useDynLib dynmaxent, .registration = TRUE
#' @importFrom Rcpp sourceCpp
"_PACKAGE"

# Stored in every network, model and fit; raise it only with a migration.
format_version <- 1L
