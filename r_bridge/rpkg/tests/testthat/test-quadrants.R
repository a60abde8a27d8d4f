# Two opposed ratings, each at its top level in four cases of five.
ratings <- withr::with_seed(1, {
  z <- matrix(rnorm(2000), 1000) %*% chol(matrix(c(1, -0.4, -0.4, 1), 2))
  array(findInterval(pnorm(z), c(0.02, 0.05, 0.1, 0.2)), dim(z))
})
fit <- mcde(ratings, "gaussian", quadrants = "all")

test_that("four quadrants find the dependence of skewed ratings, and the default points to them", {
  expect_lt(abs(coef(fit) + 0.4), 2 * fit$std_errors)
  expect_match(capture_warnings(mcde(ratings[1:100, ], "gaussian")), "quadrants='all'", all = FALSE)
  expect_error(mcde(ratings, "gaussian", quadrants = "upper"), "quadrants.*lower")
})

test_that("a fit shows its quadrants, and further work keeps them", {
  expect_output(print(fit), "four-quadrant MCDE")
  expect_identical(summary(fit)$facts[["Quadrants"]], "all")
  expect_identical(glance(fit)$quadrants, "all")
  expect_identical(update(fit, family = "frank")$quadrants, "all")
  in_python <- "mcde.MCDE(data, 'gaussian', quadrants='all').fit()"
  expect_as_python(
    withr::with_seed(1, bootstrap_fit(fit, 3))$replicates,
    sprintf("%s.bootstrap(3, rng=%s).replicates", in_python, python_seed(1)), ratings
  )
  withr::local_pdf(NULL)
  expect_equal(plot(fit, "power", powers = c(0.1, 1))$estimate[1], coef(fit)[[1]], tolerance = 1e-6)
  expect_equal(plot(fit, "loss", values = coef(fit) + c(0, 0.1))$loss[1], fit$loss)
})

test_that("the choices of a power and of a family take quadrants", {
  withr::local_seed(1)
  power <- select_power(ratings, "gaussian", powers = 0.1, folds = 2, quadrants = "all")
  family <- select_family(ratings, "gaussian", folds = 2, quadrants = "all")
  for (chosen in list(power$results, family$best)) {
    expect_identical(chosen$quadrants, "all")
    expect_equal(coef(chosen), coef(fit))
  }
})
