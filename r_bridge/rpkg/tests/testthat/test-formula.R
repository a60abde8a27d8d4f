table <- withr::with_seed(1, data.frame(
  setNames(as.data.frame(clayton_rows(120, 2, dim = 3)), c("a", "b", "c c")),
  w = runif(120, 1, 2), firm = rep(1:40, each = 3), name = "text", check.names = FALSE
))
plain <- pseudo_mle(table[1:2], "clayton")

test_that("a formula gives the fit of its columns, however the call is written", {
  wrapped <- function(...) pseudo_mle(...)
  stored <- ~ a + b
  fits <- list(
    pseudo_mle(~ a + b, table, "clayton"), pseudo_mle(~ a + b, data = table, family = "clayton"),
    pseudo_mle(~ a + b, "clayton", data = table), pseudo_mle(table, "clayton", formula = stored),
    pseudo_mle(stored, family = "clayton", table), wrapped(stored, table, "clayton"),
    do.call(pseudo_mle, list(stored, table, "clayton")), with(table, pseudo_mle(~ a + b, family = "clayton")),
    pseudo_mle(~ . - `c c`, as.matrix(table[1:3]), "clayton")
  )
  for (fit in fits) {
    expect_identical(fit$json, plain$json)
  }
  expect_identical(mcde(~ log(a) + `c c`, table, "clayton")$columns, c("log(a)", "c c"))
  expect_identical(coef(pseudo_mle(~ I(-a) + b, table, "frank")), coef(pseudo_mle(cbind(-table$a, table$b), "frank")))
})

test_that("no argument is evaluated twice, and the fit keeps no environment", {
  count <- 0
  counted <- function(x) {
    count <<- count + 1
    x
  }
  pseudo_mle(counted(table[1:2]), "clayton")
  fit <- pseudo_mle(counted(~ a + b), counted(table), counted("clayton"), weights = counted(w))
  expect_identical(count, 5)
  expect_null(environment(fit$call$formula))
  expect_equal(formula(fit), ~ a + b)
})

test_that("subset, weights and groups are looked up in the data, and are no columns of a dot", {
  kept <- table$firm > 5
  fit <- pseudo_mle(
    ~ . - name - `c c`, table, "clayton",
    subset = firm > 5, weights = w, cov_type = "cluster", cov_kwds = list(groups = firm)
  )
  by_hand <- pseudo_mle(
    table[kept, 1:2], "clayton",
    weights = table$w[kept], cov_type = "cluster", cov_kwds = list(groups = table$firm[kept])
  )
  expect_identical(fit$json, by_hand$json)
  expect_named(fitted(fit), as.character(16:120))
  expect_identical(augment(fit, table)$firm, table$firm[kept])
  expect_identical(pseudo_mle(~ a + b, table, "clayton", subset = c(NA, kept[-1]))$nobs, 105L)
  expect_identical(pseudo_mle(~ a + b, table, "clayton", subset = -(1:15))$nobs, 105L)
  logs <- pseudo_mle(~ log(a) + b, table, "clayton", subset = kept)
  expect_equal(joint(logs, table)$observed$rows[, 1], log(table$a[kept]))
})

test_that("na.action works as for lm", {
  table[c(2, 5), "a"] <- NA
  table$w[7] <- table$firm[9] <- NA
  expected <- pseudo_mle(table[-c(2, 5, 7), 1:2], "clayton", weights = table$w[-c(2, 5, 7)])
  for (action in list(na.omit, "na.exclude")) {
    fit <- pseudo_mle(~ a + b, table, "clayton", weights = w, na.action = action)
    linear <- lm(a ~ b, table, weights = w, na.action = action)
    expect_identical(coef(fit), coef(expected))
    expect_identical(unname(is.na(residuals(fit)[, 2])), unname(is.na(residuals(linear))))
    expect_identical(augment(fit, table)$b, table$b[as.integer(names(residuals(linear)))])
  }
  expect_output(print(pseudo_mle(~ a + b, table, "clayton")), "2 row\\(s\\) with missing")
  expect_error(pseudo_mle(~ a + b, table, "clayton", na.action = na.fail), "'a' has 2 missing")
  expect_error(pseudo_mle(~ a + b, table, "clayton", missing = "raise"), "'a' has 2 missing")
  filled <- pseudo_mle(~ a + b, table, "clayton", na.action = function(x) replace(x, is.na(x), 0.5))
  expect_identical(nobs(filled), 120L)
})

test_that("a formula that describes no table is explained", {
  refused <- function(code, message) expect_error(code, message, class = "mcde_error")
  refused(mcde(a ~ b, table, "frank"), "no response.*~ a \\+ b")
  refused(mcde(~ a * b, table, "frank"), "no interactions")
  refused(mcde(~ a + bb, table, "frank"), "term bb failed.*columns are a, b")
  refused(mcde(~ . - nmae, table, "frank"), "removes nmae")
  refused(update(plain, ~ . - bb), "removes bb")
  refused(mcde(~ a + diff(b), table, "frank"), "differ in length")
  refused(mcde(~., table, "frank"), "'name' holds text")
  refused(mcde(~ a + b, "frank"), "name the family")
  refused(mcde(~ a + b, table, "frank", subset = c(TRUE, FALSE)), "each of the 120 rows")
  refused(mcde(~ a + b, table, "frank", missing = "drop", na.action = na.omit), "one of them")
  refused(mcde(table[1:2], "frank", subset = a > 0), "subset needs a formula")
})

test_that("update changes the formula or any option", {
  fit <- pseudo_mle(~ a + b, table, "clayton", subset = firm > 5)
  expect_identical(update(fit, ~ . + `c c`, subset = NULL)$json, pseudo_mle(table[1:3], "clayton")$json)
  expect_identical(update(fit, . ~ . - a + `c c`)$columns, c("b", "c c"))
  expect_identical(update(plain, ~ . + `c c`, data = table)$columns, c("a", "b", "c c"))
  expect_error(update(fit, table), "Name each argument")
})

test_that("update works on a reweighted fit", {
  robust <- reweight(plain)
  expect_identical(
    update(robust, family = "frank", screen = TRUE)$json,
    reweight(pseudo_mle(table[1:2], "frank"), screen = TRUE)$json
  )
  expect_identical(update(robust)$json, robust$json)
})

test_that("update repeats a chosen fit without choosing again, and a choice by choosing again", {
  for (estimator in c("mcde", "likelihood", "reweighted")) {
    chosen <- select_family(
      ~ I(-a) + I(-b), table, "clayton",
      rotations = c(0, 180), folds = 2, weights = w, estimator = estimator
    )
    again <- update(chosen$best)
    expect_equal(again[c("label", "coefficients", "vcov")], chosen$best[c("label", "coefficients", "vcov")])
  }
  expect_identical(nobs(update(chosen$best, subset = 1:90)), 90L)
  expect_identical(update(chosen, families = "frank")$best$family, "frank")
  power <- select_power(table[1:2], "clayton", powers = c(0.3, 0.6), folds = 2)
  expect_equal(coef(update(power$results)), coef(power$results))
  expect_identical(update(power$results, quadrants = "all")$power, power$power)
})
