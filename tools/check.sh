#!/usr/bin/env bash
# R CMD check --as-cran without the network, failing on any error or warning.
# With `check-minimal`, only the suggested packages that run the tests and build
# the vignettes can be seen.
set -euo pipefail

source=$PWD
mkdir -p "_build/$1"
cd "_build/$1"
rm -rf dynmaxent*
R CMD build "$source"

export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false
# The default font of the manual is missing from small TeX installations.
export R_RD4PDF=times,hyper
options=(--as-cran)
if [ "$1" = check-minimal ]; then
  options+=(--no-manual)
  rm -rf library && mkdir library
  Rscript -e '
    installed <- installed.packages()
    kept <- c("cli", "data.table", "Rcpp", "RcppEigen", "testthat", "withr", "knitr", "rmarkdown")
    kept <- unique(c(kept, unlist(tools::package_dependencies(kept, installed, recursive = TRUE))))
    paths <- find.package(kept)
    invisible(file.symlink(paths[dirname(paths) != .Library], "library"))'
  export R_LIBS="" R_LIBS_USER="$PWD/library" R_LIBS_SITE="$PWD/library"
  # For absent packages the check asks CRAN whether they are orphaned, and no
  # setting turns that off. An empty local list keeps it off the network.
  mkdir -p web/packages
  Rscript -e 'saveRDS(data.frame(Package = "", Maintainer = "")[0, ], "web/packages/packages.rds")'
  export R_CRAN_WEB="file://$PWD"
  export R_ENVIRON=/dev/null _R_CHECK_FORCE_SUGGESTS_=false
fi
R CMD check "${options[@]}" dynmaxent_*.tar.gz
! grep -E '^Status:.*(ERROR|WARNING)' dynmaxent.Rcheck/00check.log
