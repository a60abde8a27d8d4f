test_that("select_power is Python's, and set.seed governs its folds", {
  choose <- function(seed) {
    despite_misfit(withr::with_seed(seed, select_power(
      three, "gumbel", "gamma",
      powers = c(0.1, 0.5, 1), folds = 3, rotation = 180
    )))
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
  refitted <- despite_misfit(mcde(three, "gumbel", "gamma", chosen$power, 180))
  expect_equal(coef(chosen$results), coef(refitted))
  expect_output(print(chosen), "3-fold.*excess_std_err")
})

test_that("select_power takes one power, and refuses stray options", {
  expect_identical(select_power(two, "frank", powers = 0.3, folds = 2)$power, 0.3)
  expect_error(select_power(two, "frank", power = 0.3), "powers=c(...)", fixed = TRUE)
  expect_error(select_power(two, "frank", "beta", 0.3), "by name")
  expect_error(select_power(two, "frank", rng = 1), "set.seed")
})

test_that("select_family finds the family, and lines its verdicts up with the rows", {
  x <- 1 - withr::with_seed(1, clayton_rows(300, 4))
  x[7:18, ] <- cbind(-(1:12), 1:12) # a cluster, since the t copula would excuse a lone row
  x[2, 1] <- NA
  expect_warning(
    chosen <- withr::with_seed(5, select_family(
      x, c("clayton", "frank"),
      rotations = c(0, 180), folds = 3, power = 0.5, missing = "drop"
    )),
    "reweight(screen=TRUE)",
    fixed = TRUE, class = "mcde_contamination_warning"
  )
  expect_identical(rownames(chosen$table), c("clayton 180", "frank", "clayton"))
  expect_equal(coef(chosen$best), coef(mcde(x[-2, ], "clayton", power = 0.5, rotation = 180)))
  expect_equal(chosen$table["frank", "aic"], AIC(pseudo_mle(x[-2, ], "frank")))
  expect_identical(chosen$set_aside[1:7], c(FALSE, NA, FALSE, FALSE, FALSE, FALSE, TRUE))
  expect_as_python(
    chosen$table$score,
    sprintf(paste(
      "mcde.select_family(data, ['clayton', 'frank'], rotations=[0, 180], folds=3, power=0.5,",
      "rng=%s).table['score']"
    ), python_seed(5)),
    x[-2, ]
  )
  expect_output(print(chosen), "of 299 rows set aside.*clayton 180")
  expect_error(select_family(x[-2, ], list(mean)), "families must be names")
})

test_that("a candidate that fails stays in the table with its reason", {
  x <- withr::with_seed(1, clayton_rows(40, 2, dim = 21))
  found <- capture_warnings(chosen <- select_family(x, c("clayton", "gaussian"), rotations = 0))
  expect_match(found, "could not be fitted: gaussian", all = FALSE)
  expect_identical(is.na(chosen$table$score), c(FALSE, TRUE))
  expect_output(print(chosen), "gaussian failed: 210 correlations")
})
