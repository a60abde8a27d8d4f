x <- withr::with_seed(1, clayton_rows(200, 4))
colnames(x) <- c("a", "b")
fit <- pseudo_mle(x, "clayton")
clayton_given <- function(u, theta) u[, 1]^(-1 - theta) * (rowSums(u^-theta) - 1)^(-1 - 1 / theta)

test_that("pseudo-observations are scaled ranks, of a table or of a fit", {
  tied <- round(x, 1)
  expect_equal(pseudo_observations(tied), max_ranks(tied))
  expect_equal(pseudo_observations(tied, "average"), apply(tied, 2, rank) / 201)
  expect_equal(pseudo_observations(c(p = 3, q = NA, r = 1), missing = "drop"), c(p = 2, r = 1) / 3)
  expect_equal(pseudo_observations(fit), max_ranks(x))
  expect_error(predict(fit, qnorm(x)), "pseudo_observations()", fixed = TRUE)
})

test_that("fitted values and residuals have their closed forms", {
  u <- max_ranks(x)
  theta <- coef(fit)[[1]]
  expect_equal(fitted(fit), (rowSums(u^-theta) - 1)^(-1 / theta))
  expect_equal(residuals(fit), cbind(a = u[, 1], b = clayton_given(u, theta)))
  expect_equal(residuals(fit, "normal"), qnorm(residuals(fit)))
  expect_equal(predict(fit, type = "density"), predict(fit, u, "density"))
  expect_equal(predict(fit, u, "survival"), 1 - rowSums(u) + fitted(fit))
  expect_equal(predict(fit, predict(fit, u, "rosenblatt"), "inverse_rosenblatt"), u)
})

test_that("either column may be given", {
  u <- max_ranks(x)
  expect_equal(predict(fit, u, "conditional_cdf"), clayton_given(u, coef(fit)))
  first <- predict(fit, u, "conditional_cdf", given = "b")
  expect_equal(first, clayton_given(u[, 2:1], coef(fit)))
  expect_equal(predict(fit, cbind(a = first, b = u[, 2]), "conditional_quantile", given = 2), u[, 1])
  expect_error(predict(fit, u, given = 2), "given is for the types")
})

test_that("draws may be conditional", {
  draws <- simulate(fit, 256, seed = 1, given = c(a = 0.2), quasi = TRUE)
  expect_identical(unique(draws[, "a"]), 0.2)
  expect_lt(ks.test(clayton_given(draws, coef(fit)), "punif")$statistic, 0.01)
  expect_gt(min(simulate(fit, 20, given = list(b = c(0.9, 1)))[, "b"]), 0.9)
  expect_error(simulate(fit, given = c(a = 3)), "use joint\\(\\)")
  expect_error(simulate(fit, given = c(z = 0.5)), "the columns are a, b")
})

days <- as.Date("2020-01-01") + 0:199
spoiled <- replace(qnorm(x), c(1:10, 201:210, 15), c(rep(-999, 20), NA))
series <- structure(spoiled, index = days, class = "zoo")
robust <- reweight(suppressWarnings(pseudo_mle(series, "clayton", missing = "drop")), screen = TRUE)

test_that("outliers do not shift the residuals of the other rows", {
  clean <- -c(1:10, 15)
  u <- max_ranks(x[clean, ])
  expect_equal(residuals(robust)[clean, "a"], u[, 1], tolerance = 0.005, ignore_attr = TRUE)
  expect_equal(fitted(robust)[clean], predict(robust, u), tolerance = 0.005, ignore_attr = TRUE)
})

test_that("augment gives each row its flag, score and reason", {
  rows <- augment(robust, series)
  expect_named(rows, c(".rownames", "a", "b", ".log_density", ".outlier", ".score", ".reason", ".weight"))
  expect_identical(rows$.rownames, format(days))
  expect_identical(rows$b, spoiled[, "b"])
  expect_identical(rows$.outlier[9:15], c(TRUE, TRUE, FALSE, FALSE, FALSE, FALSE, NA))
  expect_match(rows$.reason[1:10], "missing-value code")
  expect_identical(rows$.score, unname(outlier_scores(robust)))
  expect_equal(augment(fit), data.frame(max_ranks(x), .log_density = log(predict(fit, max_ranks(x), "density"))))
  expect_error(augment(fit, x[-1, ]), "199 rows")
})

test_that("the times of zoo and xts objects label the rows", {
  expect_named(which(outliers(robust))[1:2], c("2020-01-01", "2020-01-02"))
  labels <- function(index, class) row_names(structure(x[1:2, ], index = index, class = class))
  as_xts <- function(seconds, ...) labels(structure(seconds, ...), c("xts", "zoo"))
  expect_identical(as_xts(86400 * 1:2, tclass = "Date", tzone = "UTC"), c("1970-01-02", "1970-01-03"))
  expect_identical(
    as_xts(c(0, 90), tclass = c("POSIXct", "POSIXt"), tzone = "Asia/Tokyo"),
    c("1970-01-01 09:00:00", "1970-01-01 09:01:30")
  )
  expect_identical(labels(structure(2020 + 3:4 / 4, class = "yearqtr"), "zoo"), c("2020 Q4", "2021 Q1"))
  later <- pseudo_mle(~ a + b, series, "clayton", subset = 101:200)
  expect_identical(rownames(residuals(later)), format(days[101:200]))
})
