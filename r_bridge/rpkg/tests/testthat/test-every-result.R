# What every kind of result must offer.
withr::local_pdf(NULL)
saved <- readRDS(test_path("fixtures", sprintf("format-%d.rds", FORMAT)))
results <- c(
  saved[c("reweighted", "bootstrap", "power", "family", "joint", "answer", "vine", "fixed_vine")],
  list(wald = wald_test(saved$likelihood, "theta = 12"), goodness = goodness_of_fit(saved$likelihood, 5))
)
summaries <- lapply(results, summary)
x <- two # which the saved calls name
methods <- getNamespaceInfo("mcde", "S3methods")

test_that("every kind of result has tidy, summary and plot", {
  kinds <- grep("^summary", unique(methods[, 2]), value = TRUE, invert = TRUE)
  expect_setequal(vapply(results, function(result) class(result)[1], ""), kinds)
  for (name in names(results)) {
    expect_gt(nrow(tidy(results[[name]])), 0)
    expect_false(inherits(summaries[[name]], "summaryDefault"))
    expect_output(print(summaries[[name]]), "[0-9]")
    expect_silent(plot(results[[name]], col = "blue", main = "mine"))
  }
})

test_that("they give the numbers of the result", {
  boot <- saved$bootstrap
  expect_equal(coef(summaries$bootstrap)[, c(2, 4, 5)], cbind(boot$std_errors, confint(boot)), ignore_attr = TRUE)
  expect_identical(tidy(saved$family)$candidate, rownames(saved$family$table))
  expect_identical(summaries$family$fit, summary(saved$family$best))
  expect_identical(residuals(saved$family), residuals(saved$family$best))
  expect_identical(coef(saved$power), coef(saved$power$results))
  expect_identical(tidy(results$wald)$p.value, results$wald$p.value)
  expect_equal(unlist(tidy(saved$answer, conf.int = TRUE)[-1]), c(saved$answer$value, confint(saved$answer)), ignore_attr = TRUE)
  expect_equal(as.matrix(tidy(saved$joint, conf.int = TRUE)[3:5]), coef(summaries$joint), ignore_attr = TRUE)
})

test_that("no method ignores an argument in silence", {
  for (k in seq_len(nrow(methods))) {
    object <- Find(function(result) inherits(result, methods[k, 2]), c(results, summaries))
    found <- tryCatch(match.fun(methods[k, 1])(object, misspelt = "bca"), condition = conditionMessage)
    expect_match(found, "misspelt", label = methods[k, 3])
  }
  expect_warning(confint(saved$bootstrap, type = "bca"), "'type'", class = "mcde_argument_warning")
  expect_silent(list(nobs(saved$fit, use.fallback = TRUE), vcov(saved$fit, complete = FALSE)))
})
