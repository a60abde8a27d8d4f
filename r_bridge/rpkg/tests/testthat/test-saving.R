test_that("results from saveRDS work fully in a new process, and print without Python", {
  use <- quote(with(saved, list(
    summary(fit), confint(fit, level = 0.8), simulate(fit, 3, seed = 1), outliers(reweight(fit)),
    withr::with_seed(1, bootstrap_fit(fit, 5)$replicates),
    withr::with_pdf(NULL, plot(fit, "tails")), simulate(joint, 3, seed = 1), confint(answer)
  )))
  model <- readRDS(test_path("fixtures", "format-4.rds"))$joint
  saved <- list(fit = mcde(two, "gumbel", rotation = 180), joint = model, answer = quantile(model, "a", 0.9))
  file <- withr::local_tempfile()
  saveRDS(saved, file)
  output <- in_new_process(bquote({
    library(mcde)
    saved <- readRDS(.(file))
    plain <- with(saved, list(capture.output(fit, joint), vcov(fit), tidy(fit, conf.int = TRUE), glance(fit)))
    if (requireNamespace("copula", quietly = TRUE)) plain <- as_copula(saved$fit)
    stopifnot(!reticulate::py_available())
    saveRDS(.(use), .(file))
    stopifnot(!is.na(libcurlVersion())) # it fails where Python's OpenSSL has displaced R's
  }))
  expect_identical(output, character())
  expect_identical(readRDS(file), eval(use))
})

test_that("format 1 still opens", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  fit <- saved$fit
  expect_identical(fit$format, 1L)
  expect_equal(coef(summary(fit))[, 1:2], cbind(coef(fit), sqrt(diag(vcov(fit)))), ignore_attr = TRUE)
  expect_equal(confint(fit, level = 0.95 + 1e-13), confint(fit), ignore_attr = TRUE)
  expect_output(print(fit), "119 rows.*1 row\\(s\\) with missing.*Fixed: df")
  expect_identical(glance(fit)$rotation, 180L)
  expect_identical(dim(simulate(fit, 2)), c(2L, 2L))
  expect_true(outliers(reweight(fit))[["day 120"]])
  expect_identical(summary(saved$likelihood)$facts[["AIC"]], sprintf("%.3f", AIC(saved$likelihood)))
  expect_identical(names(which(outliers(saved$reweighted))), "day 120")
  expect_identical(summary(saved$reweighted)$facts[["No. Observations"]], "119")
  expect_output(print(saved$bootstrap), "39 replicates")
  expect_output(print(saved$power), "3-fold")
  expect_output(print(saved$family), "clayton")
})

test_that("a fit of format 1 gains the options that it had", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  table <- rbind(glance(saved$fit), glance(saved$likelihood))
  expect_identical(table$quadrants, c("lower", NA))
  expect_identical(table$cov_type, rep("rank sandwich", 2))
  expect_setequal(names(check_fit(saved$fit)), names(mcde(two, "clayton")))
  known <- mcde(two, "clayton", cov_type = "known-margins")
  expect_identical(glance(modifyList(known, list(format = 1L, cov_type = NULL))), glance(known))
  expect_error(
    reweight(saved$fit, cov_type = "cluster", cov_kwds = list(groups = rep(1:40, 3))),
    "119 complete rows"
  )
})

test_that("format 2 still opens, with its options", {
  saved <- readRDS(test_path("fixtures", "format-2.rds"))
  expect_output(print(saved$clustered), "four-quadrant.*40 clusters")
  expect_identical(reweight(saved$clustered)$cov_kwds, saved$clustered$cov_kwds)
  expect_identical(summary(saved$serial)$facts[["Covariance Type"]], "HAC")
})

test_that("a fit of an earlier format has no weights, and Python gives its reasons", {
  for (file in c("format-1.rds", "format-2.rds")) {
    saved <- readRDS(test_path("fixtures", file))
    table <- rbind(glance(saved$fit), glance(saved$likelihood))
    expect_identical(table$effective_nobs, c(119, 119))
    expect_identical(table$ties, c(NA, "average"))
    expect_null(weights(saved$reweighted, type = "prior"))
    expect_identical(outlier_reasons(saved$reweighted) != "", outliers(saved$reweighted))
    expect_error(reweight(saved$fit, screen = TRUE), "Fit the model to the table again")
  }
})

test_that("format 3 still opens, with its options", {
  fit <- readRDS(test_path("fixtures", "format-3.rds"))$weighted
  expect_output(print(fit), "89 rows.*Effective rows.*uniform.*30 row\\(s\\) of weight 0")
  expect_identical(summary(fit)$facts[["Values screened"]], "TRUE")
  expect_equal(coef(reweight(fit, screen = TRUE)), coef(fit), tolerance = 1e-6)
})

test_that("format 4 still opens, with a joint, its answer and a vine", {
  saved <- readRDS(test_path("fixtures", "format-4.rds"))
  expect_identical(rownames(residuals(saved$formula)), paste("day", c(1, 3:100)))
  expect_match(summary(saved$automatic)$notes, "^Model: ", all = FALSE)
  expect_equal(predict(saved$vine, c(0.2, 0.3, 0.4), "density"), predict(saved$fixed_vine, c(0.2, 0.3, 0.4), "density"))
  expect_output(print(saved$joint), "Frank.*norm")
  expect_equal(probability(saved$joint, above = c(a = 3, b = 3))$value, saved$answer$value)
  expect_true(findInterval(saved$answer$value, confint(saved$answer)) == 1)
})

test_that("the fields of a result change only with the format", {
  name <- sprintf("format-%d.rds", FORMAT)
  recorded <- readRDS(test_path("fixtures", name))
  script <- normalizePath(test_path("fixtures", "record.R"))
  withr::local_dir(withr::local_tempdir())
  withr::with_preserve_seed(despite_misfit(source(script, local = new.env())))
  layout <- function(x) if (is.list(x)) lapply(x, layout) else class(x)
  expect_identical(layout(readRDS(name)), layout(recorded))
})

test_that("a result of a newer format is refused", {
  saved <- lapply(readRDS(test_path("fixtures", "format-1.rds")), replace, "format", FORMAT + 1L)
  for (result in saved) {
    expect_error(print(result), "Upgrade the package")
  }
  expect_error(summary(saved$fit), "Upgrade the package")
})

test_that("JSON goes both ways between R and Python", {
  file <- withr::local_tempfile()
  fit <- pseudo_mle(three, "t", fixed = c(df = 5), cov_type = "HAC")
  write_mcde(fit, file)
  expect_identical(read_mcde(file)[-2], fit[-2]) # all but the call
  expect_as_python(vcov(fit), sprintf("mcde.load(%s).cov_params()", deparse(file)), three)

  in_python(sprintf("mcde.MCDE(data, 'joe', quadrants='all').fit().save(%s) or []", deparse(file)), three)
  expect_identical(read_mcde(file)[-2], mcde(unname(three), "joe", quadrants = "all")[-2])
})

test_that("a file without its rows keeps its summary and explains what it lacks", {
  file <- withr::local_tempfile()
  fit <- reweight(mcde(two, "gaussian"))
  write_mcde(fit, file, remove_data = TRUE)
  lean <- read_mcde(file)
  expect_identical(summary(lean)[-1], summary(fit)[-1]) # all but the call
  expect_error(update(lean), "does not record its call")
  expect_error(outliers(lean), "remove_data=TRUE")
  expect_error(bootstrap_fit(lean), "remove_data=TRUE")
})

test_that("a missing or damaged file is an ordinary error", {
  file <- withr::local_tempfile()
  expect_error(read_mcde(file), basename(file), class = "mcde_error")
  writeLines(substr(mcde(two, "frank")$json, 1, 200), file)
  expect_error(read_mcde(file), class = "mcde_error")
})
