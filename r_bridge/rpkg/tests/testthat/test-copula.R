test_that("as_copula says how to get the copula package", {
  skip_if(requireNamespace("copula", quietly = TRUE), "copula is installed")
  expect_error(as_copula(mcde(two, "frank")), "install.packages", class = "mcde_error")
})

test_that("as_copula has the fit's distribution", {
  skip_if_not_installed("copula")
  opposed <- cbind(two[, 1], -two[, 2])
  fits <- despite_misfit(despite_order(list(
    mcde(three, "clayton"), mcde(three, "gumbel", rotation = 180), mcde(opposed, "frank"),
    mcde(opposed, "joe", rotation = 90), mcde(opposed, "clayton", rotation = 270),
    suppressWarnings(mcde(two, "gumbel", rotation = 90)),
    pseudo_mle(three, "gaussian", fixed = c(rho_1_3 = 0.6)),
    pseudo_mle(three, "gaussian", structure = "ar1", rotation = 90),
    pseudo_mle(three, "t", structure = "toeplitz", fixed = c(df = 5)),
    pseudo_mle(two, "t", fixed = c(df = 3))
  )))
  for (fit in fits) {
    u <- rbind(c(0.2, 0.5, 0.7), c(0.9, 0.6, 0.4))[, seq_along(fit$columns)]
    expect_equal(copula::dCopula(u, as_copula(fit)), predict(fit, u, "density"), tolerance = 1e-9)
    # R's own error for three elliptical coordinates
    tolerance <- if (fit$family %in% c("gaussian", "t") && ncol(u) > 2) 1e-3 else 1e-9
    expect_lt(max(abs(copula::pCopula(u, as_copula(fit)) - predict(fit, u))), tolerance)
    expect_identical(dim(copula::rCopula(3, as_copula(fit))), c(3L, ncol(u)))
  }
})

test_that("correlations are in R's order, and df is rounded only on request", {
  skip_if_not_installed("copula")
  fit <- pseudo_mle(returns, "t", cov_type = "HAC")
  expect_equal(
    as.numeric(logLik(fit)),
    sum(copula::dCopula(copula::pobs(unclass(returns)), as_copula(fit), log = TRUE))
  )
  expect_identical(as_copula(fit, round_df = TRUE)@parameters[[7]], 7)
})

test_that("a copula object brings its options", {
  skip_if_not_installed("copula")
  same <- function(x, object, ...) {
    fit <- suppressWarnings(pseudo_mle(x, object))
    expect_identical(fit$json, suppressWarnings(pseudo_mle(x, ...))$json)
  }
  same(three, copula::joeCopula(dim = 3), "joe")
  same(three, copula::normalCopula(0.2, dim = 3), "gaussian", structure = "exchangeable")
  same(three, copula::tCopula(dim = 3, dispstr = "ar1"), "t", structure = "ar1")
  same(two, copula::tCopula(df = 6, df.fixed = TRUE), "t", fixed = c(df = 6))
  held <- copula::fixParam(c(0.5, 0.6), c(FALSE, TRUE))
  same(three, copula::tCopula(held, 3, "toep"), "t", structure = "toep", fixed = c(rho_2 = 0.6))
  held <- copula::fixParam(c(0, 0, 0.1, 0, 0, 0), 1:6 == 3)
  same(returns, copula::normalCopula(held, 4, "un"), "gaussian", fixed = c(rho_1_4 = 0.1))
  same(three, copula::rotCopula(copula::gumbelCopula(dim = 3)), "gumbel", rotation = 180)
  first <- copula::rotCopula(copula::frankCopula(), c(TRUE, FALSE))
  same(two, first, "frank", rotation = 90)
  same(two, copula::rotCopula(first), "frank", rotation = 270)

  fit <- mcde(three, "t", rotation = 180, fixed = c(df = 4, rho_1_2 = 0.7), pairwise = TRUE)
  expect_identical(coef(mcde(three, as_copula(fit), pairwise = TRUE)), coef(fit))
})

test_that("a copula object that does not suit the call is refused", {
  skip_if_not_installed("copula")
  expect_error(mcde(three, copula::claytonCopula()), "dim = 3")
  expect_error(mcde(two, copula::fgmCopula()), "no family for the class fgmCopula")
  expect_error(mcde(copula::claytonCopula(), two), "data come first")
  expect_error(mcde(three, copula::tCopula(dim = 3), structure = "ar1"), "sets structure")
  expect_error(mcde(two, copula::rotCopula(copula::joeCopula()), rotation = 0), "sets rotation")
  expect_error(mcde(two, copula::tCopula(df.fixed = TRUE), fixed = c(df = 5)), "sets df")
  third <- copula::rotCopula(copula::joeCopula(dim = 3), c(FALSE, FALSE, TRUE))
  expect_error(mcde(three, third), "Negate those columns")
})

test_that("pseudo_mle agrees with fitCopula", {
  skip_if_not_installed("copula")
  x <- withr::with_seed(1, clayton_rows(300, 2))
  family <- copula::gumbelCopula()
  theirs <- copula::fitCopula(family, copula::pobs(x), optim.method = "Brent", lower = 1, upper = 9)
  ours <- pseudo_mle(x, family)
  expect_equal(coef(ours), coef(theirs), tolerance = 1e-5, ignore_attr = TRUE)
  expect_lt(abs(as.numeric(logLik(ours)) - as.numeric(logLik(theirs))), 1e-6)
})
