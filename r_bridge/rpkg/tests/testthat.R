library(testthat)
library(mcde)

test_check("mcde")
