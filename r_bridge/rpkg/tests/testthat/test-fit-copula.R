x <- qnorm(withr::with_seed(1, clayton_rows(300, 3, dim = 3)))
x[1:8, ] <- -999
table <- data.frame(a = x[, 1], b = x[, 2], c = x[, 3])
fit <- withr::with_seed(2, fit_copula(~ a + b, table))

test_that("fit_copula is Python's fit, and tells what it chose", {
  expect_identical(fit$family, "clayton")
  expect_identical(which(outliers(fit)), 1:8)
  expect_as_python(
    list(coef(fit), vcov(fit), BIC(fit), fit$candidates$shortfall),
    "(lambda r: [*r.params, *r.bse**2, r.bic, *r.candidates.shortfall])(mcde.fit(data))", x[, 1:2]
  )
  expect_output(print(fit), "gross errors: 8 row.*summary\\(\\) tells what was chosen")
  expect_match(paste(summary(fit)$notes, collapse = " "), "Model: Clayton.*8 of 300 set aside.*screen=FALSE")
  expect_identical(withr::with_seed(2, update(fit)), fit)
})

test_that("its result has the methods of any fit, and survives Python's file", {
  expect_match(augment(fit, table)$.reason[1:8], "missing-value code")
  expect_equal(residuals(fit)[-(1:8), "a"], rank(table$a[-(1:8)]) / 293)
  expect_identical(dim(simulate(joint(fit, table), 2)), c(2L, 2L))
  expect_identical(dim(bootstrap_fit(fit, 3)$replicates), c(3L, 1L))
  file <- withr::local_tempfile()
  write_mcde(fit, file)
  expect_identical(summary(read_mcde(file))[-1], summary(fit)[-1]) # all but the call
})

test_that("the family may be named, listed or a vine", {
  expect_named(coef(update(fit, family = "t", fixed = c(df = 5))), c("rho", "df"))
  expect_identical(update(fit, family = c("gumbel", "frank"))$rotation, 180L)
  vine <- update(fit, ~ . + c, family = "vine", truncation = 1)
  expect_s3_class(vine, "mcde_vine")
  expect_identical(which(outliers(vine)), 1:8)
  expect_output(print(summary(vine)), "Edges.*8 of 300 set aside")
  expect_error(fit_copula(table, estimator = "mcde"), "no option 'estimator'")
})
