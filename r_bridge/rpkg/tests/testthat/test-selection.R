test_that("select_power is Python's, and set.seed governs its folds", {
  choose <- function(seed) {
    withr::with_seed(seed, select_power(
      three, "gumbel", "gamma",
      powers = c(0.1, 0.5, 1), folds = 3, rotation = 180
    ))
  }
  chosen <- choose(5)
  expect_as_python(
    chosen$fold_scores,
    sprintf(paste(
      "mcde.select_power(data, 'gumbel', 'gamma', powers=[0.1, 0.5, 1], folds=3, rotation=180,",
      "rng=%s).fold_scores"
    ), python_seed(5)),
    three
  )
  expect_false(identical(choose(6)$scores, chosen$scores))
  expect_identical(chosen$power, chosen$scores$power[which.min(rowMeans(chosen$fold_scores))])
  expect_equal(coef(chosen$results), coef(mcde(three, "gumbel", "gamma", chosen$power, 180)))
  expect_output(print(chosen), "3-fold.*excess_std_err")
})

test_that("select_power takes one power, and refuses stray options", {
  expect_identical(select_power(two, "frank", powers = 0.3, folds = 2)$power, 0.3)
  expect_error(select_power(two, "frank", power = 0.3), "powers=c(...)", fixed = TRUE)
  expect_error(select_power(two, "frank", "beta", 0.3), "by name")
  expect_error(select_power(two, "frank", rng = 1), "set.seed")
})
