u <- withr::with_seed(1, clayton_rows(200, 2))
fit <- pseudo_mle(u, "clayton", margins = "uniform")

test_that("uniform margins give the likelihood of the values as they are", {
  likelihood <- function(a) {
    sum(log1p(a) - (1 + a) * rowSums(log(u)) - (2 + 1 / a) * log(rowSums(u^-a) - 1))
  }
  best <- optimize(likelihood, c(0.1, 10), maximum = TRUE, tol = 1e-9)
  expect_equal(c(coef(fit), logLik(fit)), unlist(best), tolerance = 1e-6, ignore_attr = TRUE)
  expect_output(print(fit), "known and uniform")
  file <- withr::local_tempfile()
  write_mcde(fit, file)
  expect_identical(read_mcde(file)[-2], fit[-2])
})

test_that("the other estimators take uniform margins too", {
  expected <- despite_misfit(mcde(u, "clayton", margins = "uniform"))
  expect_as_python(coef(expected), "mcde.MCDE(data, 'clayton', margins='uniform').fit().params", u)
  chosen <- despite_misfit(select_power(u, "clayton", powers = 0.1, margins = "uniform"))
  expect_equal(coef(chosen$results), coef(expected))
  chosen <- suppressWarnings(
    select_family(u, "clayton", rotations = 0, estimator = "likelihood", margins = "uniform"),
    classes = "mcde_contamination_warning"
  )
  expect_equal(coef(chosen$best), coef(fit))
  expect_identical(glance(reweight(fit))$margins, "uniform")
})

test_that("values that are not uniform are pointed out", {
  expect_error(mcde(replace(u, 7, 1), "clayton", margins = "uniform"), "outside.*row 7,", class = "mcde_error")
  expect_warning(pseudo_mle(u^3, "clayton", margins = "uniform"), "not uniform", class = "mcde_data_warning")
  expect_error(mcde(u, "clayton", margins = NA), "margins must not be NA")
})

test_that("intervals of tied values give the likelihood of the table of counts", {
  grades <- ceiling(4 * u)
  counts <- table(grades[, 1], grades[, 2])
  edges <- lapply(list(rowSums(counts), colSums(counts)), function(n) c(0, cumsum(n)) / 200)
  likelihood <- function(a) {
    cdf <- (outer(edges[[1]]^-a, edges[[2]]^-a, `+`) - 1)^(-1 / a)
    sum(counts * log(t(diff(t(diff(cdf))))))
  }
  tied <- pseudo_mle(grades, "clayton", ties = "interval")
  best <- optimize(likelihood, c(0.1, 10), maximum = TRUE, tol = 1e-9)
  expect_equal(coef(tied)[[1]], best$maximum, tolerance = 1e-6)
  expect_output(print(tied), "as intervals")
  expect_identical(glance(reweight(tied))$ties, "interval")
  wide <- pseudo_mle(ceiling(4 * withr::with_seed(1, clayton_rows(200, 2, 3))), "clayton", ties = "interval")
  expect_error(AIC(wide), "ties='interval' makes a fit pairwise")
})
