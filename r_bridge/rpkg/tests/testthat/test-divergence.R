fit <- mcde(two, "clayton")

test_that("a named divergence is its member of the three families", {
  members <- list(
    hellinger = list("alpha", 0.5), `extended-kl` = list("beta", 0),
    `cramer-von-mises` = list("beta", 1), `itakura-saito` = list("beta", -1),
    `geometric-mean` = list("gamma", -1), `harmonic-mean` = list("gamma", -2)
  )
  estimate <- function(...) coef(suppressWarnings(mcde(two, "frank", ...)))
  for (name in names(members)) {
    expect_equal(estimate(name), do.call(estimate, members[[name]]), tolerance = 1e-6)
  }
})

test_that("the divergence from data is a mean over the rows", {
  empirical <- empirical_copula(two)
  model <- predict(fit, max_ranks(two))
  expect_equal(
    copula_divergence(two, fit, "beta", 1),
    c(value = mean((empirical - model)^2) / 2, error = 0)
  )
  expect_identical(copula_divergence(fit, fit)[["value"]], 0)
  expect_error(copula_divergence(three, fit), "share a dimension", class = "mcde_error")
})

test_that("a copula object stands for the same copula as its fit", {
  skip_if_not_installed("copula")
  other <- pseudo_mle(two, "t", rotation = 180)
  rotated <- mcde(two, "gumbel", rotation = 180)
  expect_equal(
    copula_divergence(as_copula(rotated), as_copula(other), "hellinger", n_points = 1024),
    copula_divergence(rotated, other, "hellinger", n_points = 1024)
  )
  gaps <- empirical_copula(two) - apply(max_ranks(two), 1, prod)
  expect_equal(copula_divergence(two, copula::indepCopula(), power = 1)[[1]], mean(gaps^2) / 2)
  expect_error(copula_divergence(fit, copula::joeCopula()), "second is a copula with a parameter")
})
