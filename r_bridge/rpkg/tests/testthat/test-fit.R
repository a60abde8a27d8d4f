test_that("estimates match an independent implementation", {
  clayton <- mcde(returns, "clayton", cov_type = "HAC")
  expect_equal(coef(clayton), c(theta = 1.46073), tolerance = 1e-4)
  joe <- despite_misfit(mcde(returns, "joe", "beta", 1, cov_type = "HAC"))
  expect_equal(coef(joe), c(theta = 2.67233), tolerance = 1e-4)
  fit <- pseudo_mle(returns, "t", cov_type = "HAC")
  expect_equal(
    round(coef(fit), c(rep(4, 6), 2)),
    c(
      rho_1_2 = 0.6764, rho_1_3 = 0.7241, rho_1_4 = 0.6416, rho_2_3 = 0.5997, rho_2_4 = 0.5818,
      rho_3_4 = 0.6542, df = 7.33
    )
  )
})

test_that("the estimate minimises the loss as plain R writes it", {
  u <- max_ranks(two)
  empirical <- empirical_copula(two)
  loss <- function(theta) {
    model <- (rowSums(u^-theta) - 1)^(-1 / theta)
    sum(model^1.5 / 1.5 - empirical * model^0.5 / 0.5)
  }
  best <- optimize(loss, c(0.1, 10), tol = 1e-10)$minimum
  expect_equal(coef(mcde(two, "clayton", power = 0.5)), c(theta = best), tolerance = 1e-6)
})

test_that("every option reaches Python, and the numbers come back exactly", {
  cases <- despite_misfit(despite_order(list(
    "MCDE(data, 'frank', 'alpha', 0.3)" = mcde(three, "frank", "alpha", 0.3),
    "MCDE(data, 'gumbel', 'gamma', rotation=180)" = mcde(three, "Gumbel", "gamma", rotation = 180),
    "MCDE(data, 'joe', leave_one_out=True)" = mcde(three, "joe", leave_one_out = TRUE),
    "MCDE(data, 'clayton', 'hellinger')" = mcde(three, "clayton", "hellinger"),
    "MCDE(data, 'joe', 'gamma', quadrants='all')" = mcde(three, "joe", "gamma", quadrants = "all"),
    "MCDE(data, 'gaussian')" = mcde(three, "normal"),
    "MCDE(data, 'gaussian', structure='ar1', rotation=90, pairwise=True)" =
      mcde(three, "gaussian", structure = "ar1", rotation = 90L, pairwise = TRUE) |>
      suppressWarnings(classes = "mcde_self_counting_warning"),
    "MCDE(data, 't', fixed={'df': 4.5, 'rho_1_3': 0.6}, pairwise=True)" =
      mcde(three, "t", fixed = c(df = 4.5, rho_1_3 = 0.6), pairwise = TRUE),
    "PseudoMLE(data, 't', structure='toeplitz')" = pseudo_mle(three, "t", structure = "toep"),
    "PseudoMLE(data, 'frank', rotation=180, pairwise=True)" =
      pseudo_mle(three, "frank", rotation = 180, pairwise = TRUE)
  )))
  numbers <- "numpy.column_stack([r.params, r.bse, r.pvalues, r.conf_int(0.1), r.cov_params()])"
  for (model in names(cases)) {
    fit <- cases[[model]]
    expect_as_python(
      cbind(coef(fit), fit$std_errors, fit$p_values, confint(fit, level = 0.9), vcov(fit)),
      sprintf("(lambda r: %s)(mcde.%s.fit())", numbers, model), three
    )
  }
})

test_that("a large covariance matrix is formed on request", {
  x <- withr::with_seed(1, clayton_rows(150, 1, dim = 21))
  fit <- pseudo_mle(x, "gaussian")
  expect_null(fit$vcov)
  expect_equal(sqrt(diag(vcov(fit))), fit$std_errors)
})

test_that("Python's errors are R conditions in R's spelling", {
  expect_error(mcde(two, "claiton"), "^Unknown family.*Did you mean 'clayton'", class = "mcde_error")
  expect_error(mcde(two, "t", pairwise = 1), "must be TRUE or FALSE")
  expect_error(mcde(t(two[1:20, ]), "t"), "as t(data) does", fixed = TRUE)
  expect_error(mcde(cbind(two, two[, 1]), "clayton"), "perfect dependence")
  expect_error(mcde(two, "clayton", "hellinger", power = 0.1), "power")
  wide <- withr::with_seed(1, clayton_rows(2000, 1, dim = 30))
  expect_error(mcde(wide, "t"), "Use pairwise=TRUE", fixed = TRUE)
})

test_that("Python's warnings are R conditions, each time", {
  opposed <- cbind(two[, 1], -two[, 2])
  for (time in 1:2) {
    expect_warning(fit <- mcde(opposed, "clayton"), "rotation=90", class = "mcde_boundary_warning")
  }
  expect_identical(fit$std_errors, c(theta = NA_real_))
  expect_output(print(fit), "At a bound: theta")
  expect_warning(pseudo_mle(round(two, 2), "frank"), "or mcde\\(\\)", class = "mcde_ties_warning")
  expect_warning(mcde(two, "t", maxiter = 1), class = "mcde_convergence_warning")
})

test_that("no NA or other stray option crosses to Python", {
  expect_error(mcde(two, "t", pairwise = NA), "pairwise must not be NA")
  expect_error(mcde(two, "t", rotation = NA_integer_), "rotation must not be NA")
  expect_error(mcde(two, NA_character_), "family must not be NA")
  expect_error(mcde(two, "t", fixed = list(df = NA)), "fixed must not be NA")
  expect_error(mcde(two, "t", fixed = 4), "must name each")
  expect_error(mcde(two, "t", fixed = c(df = 4, df = 5)), "must name each")
  expect_error(mcde(two, mean), "family must be a name")
  expect_error(mcde(two, "t", power = mean), "power must be a number, a string")
  expect_error(mcde(two, "t", power = c(0.1, 0.2)), "power must be a real number")
})

test_that("the paper's solver and covariance are there, and only that solver draws a seed", {
  withr::local_seed(1)
  stream <- .Random.seed
  fit <- mcde(two, "clayton", cov_type = "known-margins")
  expect_identical(.Random.seed, stream)
  expect_as_python(
    fit$std_errors, "mcde.MCDE(data, 'clayton').fit(cov_type='known-margins').bse", two
  )
  by_sgd <- mcde(two, "clayton", solver = "sgd")
  expect_false(identical(.Random.seed, stream))
  expect_as_python(
    coef(by_sgd),
    sprintf("mcde.MCDE(data, 'clayton').fit(solver='sgd', rng=%s).params", python_seed(1)), two
  )
})
