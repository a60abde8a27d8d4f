x <- withr::with_seed(1, clayton_rows(300, 4))
planted <- c(5L, 120L, 260L)
x[planted, ] <- cbind(1:3 / 1000, 1 - 1:3 / 1000)

test_that("reweight finds planted rows, with Python's numbers", {
  fit <- reweight(mcde(x, "clayton"))
  expect_identical(which(outliers(fit)), planted)
  expect_as_python(
    list(coef(fit), fit$std_errors, weights(fit), outlier_scores(fit)),
    paste(
      "(lambda r: numpy.concatenate([r.params, r.bse, r.weights, r.outlier_scores]))",
      "(mcde.MCDE(data, 'clayton').fit().reweight())"
    ),
    x
  )
  expect_output(print(fit), "Outliers: 3 row")
  expect_identical(glance(fit)$method, "reweighted")
})

test_that("the verdicts line up with the user's rows when some are dropped", {
  table <- data.frame(x, row.names = paste0("id", 1:300))
  table[c(2, 300), 1] <- NA
  flags <- outliers(reweight(mcde(table, "clayton", missing = "drop")))
  expect_named(flags, rownames(table))
  expect_identical(unname(which(flags)), planted)
  expect_identical(names(which(is.na(flags))), c("id2", "id300"))
})

test_that("the screen sets codes aside, and each flagged row has its reason", {
  table <- data.frame(a = qnorm(x[, 1]), b = qnorm(x[, 2]))
  coded <- 21:32
  table[coded, ] <- -999
  table[2, 1] <- NA
  start <- suppressWarnings(pseudo_mle(table, "clayton", missing = "drop"), classes = "mcde_warning")
  fit <- reweight(start, screen = TRUE)
  reasons <- outlier_reasons(fit)
  expect_identical(reasons != "", outliers(fit))
  expect_identical(unique(reasons[coded]), "missing-value code: 'a', 'b'")
  expect_identical(unique(reasons[planted]), "unlikely under the copula")
  chosen <- select_family(table, "clayton", rotations = 0, missing = "drop", estimator = "reweighted")
  expect_identical(outlier_reasons(chosen$best), reasons)
  expect_error(reweight(start, screen = "yes"), "TRUE or FALSE", class = "mcde_error")
})

test_that("a file from Python keeps its row labels", {
  file <- withr::local_tempfile()
  in_python(sprintf(paste(
    "mcde.MCDE(pandas.DataFrame(data, index=range(1001, 1301)), 'clayton')",
    ".fit().reweight().save(%s) or []"
  ), deparse(file)), x)
  expect_identical(names(which(outliers(read_mcde(file)))), as.character(1000 + planted))
})

test_that("a plain fit has no outliers, and says what to call", {
  fit <- mcde(x, "clayton")
  expect_error(outliers(fit), "Call reweight", class = "mcde_error")
  expect_error(outlier_reasons(fit), "Call reweight", class = "mcde_error")
  expect_null(weights(fit))
  expect_error(reweight(x), "Expected a fit")
})
