x <- withr::with_seed(1, clayton_rows(200, 3))
w <- rep(c(1, 2, 0, 5), 50)
in_python_w <- "weights=[1, 2, 0, 5] * 50"
used <- w > 0
effective <- sum(w)^2 / sum(w^2)
fit <- pseudo_mle(x, "clayton", weights = w)

test_that("every estimator has Python's weighted numbers", {
  fits <- list(
    "MCDE(data, 'clayton', %s).fit()" = mcde(x, "clayton", weights = w),
    "PseudoMLE(data, 'clayton', %s).fit()" = fit,
    "PseudoMLE(data, 'clayton', %s).fit().reweight()" = reweight(fit)
  )
  fits[[sprintf("select_power(data, 'clayton', powers=[0.1, 1], rng=%s, %%s).results", python_seed(1))]] <-
    withr::with_seed(1, select_power(x, "clayton", powers = c(0.1, 1), weights = w))$results
  for (text in names(fits)) {
    expect_as_python(
      fits[[text]][c("coefficients", "std_errors", "effective_nobs")],
      sprintf("(lambda r: [*r.params, *r.bse, r.effective_nobs])(mcde.%s)", sprintf(text, in_python_w)), x
    )
  }
})

test_that("the scale of the weights is nothing, and 0 leaves a row out", {
  expect_equal(coef(pseudo_mle(x[used, ], "clayton", weights = w[used] / 7)), coef(fit))
  spoiled <- replace(x, c(3, 7), c(NA, Inf))
  expect_identical(vcov(pseudo_mle(spoiled, "clayton", weights = w)), vcov(fit))
  expect_identical(vcov(mcde(x, "clayton", weights = used)), vcov(mcde(x[used, ], "clayton")))
  expect_error(pseudo_mle(replace(spoiled, 9, NA), "clayton", weights = w), "1 missing.*row 9")
})

test_that("weights may be any column of numbers", {
  by_stratum <- as.table(c(a = 1, b = 2, c = 0, d = 5))[rep(letters[1:4], 50)]
  for (weights in list(as.integer(w), ts(w), cbind(w), data.frame(w), tibble::tibble(w), by_stratum)) {
    expect_identical(pseudo_mle(x, "clayton", weights = weights)$json, fit$json)
  }
})

test_that("bad weights are refused in R's terms", {
  named <- `rownames<-`(x, paste0("id", 1:200))
  bad <- list(
    "1 missing value.*row 6\\." = replace(w, 6, NA), "1 negative value.*row 200\\." = replace(w, 200, -1),
    "infinite value.*row 2\\." = replace(w, 2, Inf), "all 0" = 0 * w, "is a factor" = factor(w),
    "199 value.*200 rows" = w[-1], "1 value.*200 rows" = 2, "a number for each row" = "w",
    "class formula" = ~w, "class Date" = Sys.Date() + w, "one column" = cbind(w, w),
    "another order" = stats::setNames(w, rev(rownames(named)))
  )
  for (message in names(bad)) {
    expect_error(mcde(named, "clayton", weights = bad[[message]]), message, class = "mcde_error")
  }
  expect_error(pseudo_mle(x, "clayton", weight = w), "no option 'weight'")
})

test_that("the effective rows are shown, and BIC counts them", {
  expect_output(print(fit), sprintf("150 rows.*Effective rows: %.1f.*50 row.* of weight 0", effective))
  expect_identical(summary(fit)$facts[["Effective rows (weights)"]], sprintf("%.1f", effective))
  expect_equal(glance(fit)[c("nobs", "effective_nobs")], data.frame(nobs = 150L, effective_nobs = effective))
  expect_identical(sprintf("%.3f", BIC(fit)), summary(fit)$facts[["BIC"]])
})

test_that("values by row line up with the table, also after saving", {
  table <- data.frame(x, row.names = paste0("id", 1:200))
  table[2, 1] <- NA
  table[197, ] <- c(0.001, 0.999)
  kept <- replace(used, 2, FALSE)
  robust <- reweight(mcde(table, "clayton", missing = "drop", weights = replace(w, 2, NA)))
  expect_identical(names(which.max(outlier_scores(robust))), "id197")
  expected <- stats::setNames(ifelse(kept, w / mean(w[kept]), NA), rownames(table))
  expect_equal(weights(robust, type = "prior"), expected)
  expect_equal(weights(fit), ifelse(used, w / mean(w[used]), NA))
  chosen <- select_family(table, "clayton", rotations = 0, missing = "drop", weights = w)
  for (values in list(weights(robust), outlier_scores(robust), outlier_reasons(robust), chosen$set_aside)) {
    expect_identical(is.na(values), is.na(expected))
  }

  file <- withr::local_tempfile()
  saveRDS(robust, file)
  expect_identical(readRDS(file), robust)
  write_mcde(robust, file)
  shared <- setdiff(names(robust), c("call", "row_names", "dropped_rows"))
  expect_identical(read_mcde(file)[shared], robust[shared])
  expect_identical(outliers(read_mcde(file)), unname(outliers(robust)))
  write_mcde(robust, file, remove_data = TRUE)
  expect_identical(glance(read_mcde(file)), glance(robust))
  expect_error(weights(read_mcde(file), type = "prior"), "remove_data=TRUE")
})

test_that("groups lose the rows of weight 0", {
  firm <- rep(1:40, each = 5)
  by <- function(groups) list(cov_type = "cluster", cov_kwds = list(groups = groups))
  expected <- do.call(pseudo_mle, c(list(x[used, ], "clayton", weights = w[used]), by(firm[used])))
  whole <- do.call(pseudo_mle, c(list(x, "clayton", weights = w), by(replace(firm, 3, NA))))
  expect_identical(vcov(whole), vcov(expected))
  expect_identical(vcov(do.call(reweight, c(list(fit), by(firm)))), vcov(reweight(expected)))
  file <- withr::local_tempfile()
  write_mcde(fit, file)
  expect_error(do.call(reweight, c(list(read_mcde(file)), by(firm))), "which 50 row.*weight 0")
})

test_that("resampling keeps the weights", {
  start <- sprintf("mcde.PseudoMLE(data, 'clayton', %s).fit()", in_python_w)
  expect_as_python(
    withr::with_seed(1, bootstrap_fit(fit, 5))$replicates,
    sprintf("%s.bootstrap(5, rng=%s).replicates", start, python_seed(1)), x
  )
  expect_as_python(
    withr::with_seed(1, goodness_of_fit(fit, 5))$replicates,
    sprintf("%s.goodness_of_fit(5, rng=%s).replicates", start, python_seed(1)), x
  )
})
