library(testthat)
library(dynmaxent)

test_check("dynmaxent")
