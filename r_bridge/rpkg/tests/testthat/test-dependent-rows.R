series <- withr::with_seed(1, {
  unclass(stats::filter(matrix(rnorm(800), 400) + rnorm(400), 0.7, "recursive"))[, 1:2]
})
firm <- rep(1:40, each = 5)
panel <- withr::with_seed(1, {
  matrix(rnorm(400), 200) + rnorm(200) + (matrix(rnorm(80), 40) + rnorm(40))[firm, ]
})
clustered <- function(x, groups, ...) {
  pseudo_mle(x, "gaussian", cov_type = "cluster", cov_kwds = list(groups = groups), ...)
}
by_firm <- clustered(panel, firm)

test_that("a default fit warns of serial dependence, and its remedy widens the interval", {
  expect_warning(
    plain <- mcde(series, "gaussian"), "cov_type='HAC'.*cov_kwds=list\\(groups = ",
    class = "mcde_dependent_rows_warning"
  )
  fit <- update(plain, cov_type = "HAC")
  expect_identical(coef(fit), coef(plain))
  expect_gt(fit$std_errors, 1.25 * plain$std_errors)
  expect_output(print(fit), "HAC, automatic\\s+lags:\\s+[0-9]+")
})

test_that("every estimator has Python's errors", {
  options <- list(
    "cov_type='HAC'" = list(cov_type = "hac"),
    "cov_type='HAC', cov_kwds={'maxlags': 4, 'kernel': 'uniform'}" =
      list(cov_type = "HAC", cov_kwds = list(maxlags = 4, kernel = "uniform")),
    "cov_type='cluster', cov_kwds={'groups': numpy.arange(200) // 5, 'df_correction': False}" =
      list(cov_type = "cluster", cov_kwds = list(groups = firm, df_correction = FALSE))
  )
  for (text in names(options)) {
    fits <- list(
      "MCDE(data, 'gaussian', quadrants='all').fit" = list(mcde, panel, "gaussian", quadrants = "all"),
      "PseudoMLE(data, 'gaussian').fit" = list(pseudo_mle, panel, "gaussian"),
      "PseudoMLE(data, 'gaussian').fit().reweight" = list(reweight, by_firm)
    )
    for (start in names(fits)) {
      fit <- eval(as.call(c(fits[[start]], options[[text]])))
      expect_as_python(
        c(vcov(fit), confint(fit, level = 0.8)),
        sprintf("(lambda r: numpy.append(r.bse**2, r.conf_int(0.2)))(mcde.%s(%s))", start, text), panel
      )
    }
  }
})

test_that("groups may be labels of any kind", {
  labels <- list(
    factor(firm, 50:1), paste("firm", firm), as.Date("2020-01-01") + firm, 2^53 - firm,
    data.frame(firm), tibble::tibble(firm), cbind(firm)
  )
  for (groups in labels) {
    expect_identical(clustered(panel, groups)$json, by_firm$json)
  }
})

test_that("groups lose the rows that the data lose", {
  gone <- c(1, 8, 9, 200)
  gappy <- replace(panel, gone, NA)
  expected <- clustered(panel[-gone, ], firm[-gone])
  for (groups in list(firm, factor(replace(firm, gone, NA)), firm[-gone])) {
    expect_identical(vcov(clustered(gappy, groups, missing = "drop")), vcov(expected))
  }
  plain <- despite_order(pseudo_mle(gappy, "gaussian", missing = "drop"))
  again <- function(fit, groups) reweight(fit, cov_type = "cluster", cov_kwds = list(groups = groups))
  expect_identical(vcov(again(plain, firm)), vcov(reweight(expected)))

  file <- withr::local_tempfile()
  write_mcde(plain, file)
  expect_error(again(read_mcde(file), firm), "groups[complete.cases(data)]", fixed = TRUE)
  expect_identical(vcov(again(read_mcde(file), firm[complete.cases(gappy)])), vcov(reweight(expected)))
})

test_that("wrong settings are refused in R's terms", {
  expect_error(clustered(panel, replace(firm, 7, NA)), "1 missing label.*row 7", class = "mcde_error")
  expect_error(clustered(panel, addNA(replace(firm, 7, NA))), "1 missing label.*row 7")
  expect_error(clustered(panel, "firm"), "1 label.*200 rows")
  expect_error(clustered(panel, ~firm), "must be a vector or a factor")
  expect_error(clustered(panel, data.frame(firm, firm)), "interaction()", fixed = TRUE)
  expect_error(clustered(panel, NULL), "list(groups = labels), with", fixed = TRUE)
  expect_error(mcde(panel, "t", cov_type = "cluster", cov_kwds = firm), "must name each")
  expect_error(mcde(panel, "t", cov_kwds = c(maxlags = 3)), "takes no cov_kwds")
  expect_error(mcde(panel, "t", cov_type = "HAC", cov_kwds = list(maxlags = NA)), "not be NA")
})

test_that("further work and files keep the covariance", {
  serial <- mcde(series, "gaussian", cov_type = "HAC", cov_kwds = list(maxlags = 10))
  file <- withr::local_tempfile()
  for (fit in list(serial, by_firm)) {
    expect_identical(summary(fit)$facts[["Covariance Type"]], glance(fit)$cov_type)
    expect_equal(coef(summary(fit))[, "Std. Error"], tidy(fit)$std.error)
    expect_identical(reweight(fit)[c("cov_type", "cov_kwds")], fit[c("cov_type", "cov_kwds")])
    write_mcde(fit, file)
    expect_identical(read_mcde(file)[-2], fit[-2])
  }
  drawn <- withr::with_pdf(NULL, plot(serial, "power", powers = c(0.1, 1)))
  expect_equal(c(drawn$ci_low[1], drawn$ci_high[1]), c(confint(serial)), tolerance = 1e-5)
  expect_output(print(by_firm), "allow for 40 clusters")
  withr::local_seed(1)
  expect_output(print(bootstrap_fit(by_firm, 39)), "40 whole clusters")
  expect_identical(bootstrap_fit(serial, 2)$block_length, 11L)
  expect_warning(goodness_of_fit(by_firm, 2), class = "mcde_dependent_rows_warning")
  expect_identical(despite_order(reweight(by_firm, cov_type = "rank"))$cov_type, "rank sandwich")
})
