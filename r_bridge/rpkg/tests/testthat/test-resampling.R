fit <- mcde(two, "clayton")

test_that("the bootstrap is Python's at every level, and set.seed governs it", {
  found <- withr::with_seed(3, bootstrap_fit(fit, 39, block_length = 5, level = 0.7))
  expect_message(replayed <- confint(found, level = 0.6), "again")
  expect_as_python(
    list(found$replicates, vcov(found), confint(found), confint(found, level = 0.9), replayed),
    sprintf(
      paste(
        "(lambda b: numpy.concatenate([*map(numpy.ravel, [b.replicates, b.cov_params(),",
        "*map(b.conf_int, [0.3, 0.1, 0.4])])]))",
        "(mcde.MCDE(data, 'clayton').fit().bootstrap(39, block_length=5, rng=%s))"
      ),
      python_seed(3)
    ),
    two
  )
  expect_equal(found$std_errors, apply(found$replicates, 2, sd))
  expect_output(print(found), "39 replicates, 0 failed, blocks of 5 rows.*15 %")
  expect_equal(tidy(found, conf.int = TRUE)$conf.low, confint(found)[[1]])
  expect_warning(confint(found, level = 0.99), "n_boot", class = "mcde_small_sample_warning")
})

test_that("worker processes start from R and from a fork of it, change nothing and do not stay", {
  in_workers <- function() {
    found <- withr::with_seed(1, bootstrap_fit(fit, 6, n_jobs = 2))
    list(found, length(reticulate::import("multiprocessing")$active_children()))
  }
  serial <- withr::with_seed(1, bootstrap_fit(fit, 6))
  expect_false(identical(withr::with_seed(2, bootstrap_fit(fit, 6))$replicates, serial$replicates))
  expect_identical(in_workers(), list(serial, 0L))
  skip_on_os("windows")
  fork <- parallel::mcparallel(in_workers())
  found <- parallel::mccollect(fork, wait = FALSE, timeout = 300) # so that a hang fails the test
  if (is.null(found)) tools::pskill(fork$pid)
  expect_identical(found[[1]], list(serial, 0L))
})

test_that("the test of fit has the Cramer-von Mises statistic, and rejects a wrong family", {
  x <- withr::with_seed(1, clayton_rows(200, 3))
  expect_warning(wrong <- mcde(x, "joe"), "goodness_of_fit\\(\\)", class = "mcde_disagreement_warning")
  test <- withr::with_seed(4, goodness_of_fit(wrong, 19))
  expect_s3_class(test, "htest")
  gaps <- empirical_copula(x) - predict(wrong, max_ranks(x))
  expect_equal(test$statistic[[1]], sum(gaps^2))
  expect_identical(test$p.value, 1 / 20)
  expect_as_python(
    withr::with_seed(4, goodness_of_fit(wrong, 5, "alpha", 0.3))$replicates,
    sprintf(
      "mcde.MCDE(data, 'joe').fit().goodness_of_fit(5, divergence='alpha', power=0.3, rng=%s).replicates",
      python_seed(4)
    ),
    x
  )
})

test_that("the multiplier test is Python's", {
  test <- withr::with_seed(4, goodness_of_fit(fit, 99, method = "multiplier"))
  expect_match(test$method, "^Multiplier test")
  in_python <- "mcde.MCDE(data, 'clayton').fit().goodness_of_fit(99, method='multiplier', rng=%s).replicates"
  expect_as_python(test$replicates, sprintf(in_python, python_seed(4)), two)
})
