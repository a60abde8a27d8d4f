fit <- mcde(three, "t", fixed = c(df = 4), pairwise = TRUE)
clayton <- mcde(two, "clayton")

test_that("the accessors agree with each other", {
  labels <- c("rho_1_2", "rho_1_3", "rho_2_3", "df")
  expect_named(coef(fit), labels)
  expect_identical(dimnames(vcov(fit)), list(labels, labels))
  expect_identical(nobs(fit), 300L)
  expect_as_python(confint(clayton, level = 0.9), "mcde.MCDE(data, 'clayton').fit().conf_int(0.1)", two)
  expect_as_python(confint(clayton), "mcde.MCDE(data, 'clayton').fit().conf_int()", two)
  expect_identical(dimnames(confint(clayton)), dimnames(confint.default(clayton)))
  expect_identical(confint(fit, "rho_1_3"), confint(fit)[2, , drop = FALSE])
  expect_identical(confint(fit, -1), confint(fit)[-1, ])
  expect_error(confint(fit, "theta"), "parm must name")
  expect_error(confint(fit, level = 95), "between 0 and 1")
  expect_identical(coef(update(clayton, family = "normal")), coef(mcde(two, "normal")))
})

test_that("print and summary show the fit", {
  expect_output(print(fit), "Student-t pairwise MCDE.*300 rows.*rho_2_3.*Fixed: df")
  report <- summary(fit, level = 0.9)
  expect_equal(coef(report)[, 1:2], cbind(coef(fit), sqrt(diag(vcov(fit)))), ignore_attr = TRUE)
  expect_equal(report$conf_int, confint(fit, level = 0.9))
  expect_identical(unname(report$facts[c("No. Observations", "Converged")]), c("300", "TRUE"))
  expect_output(print(report), "Pr(>|z|)", fixed = TRUE)
  expect_output(print(summary(pseudo_mle(two, "gumbel"))), "Pr\\(>z\\).*Kendall's tau.*one-sided")
})

test_that("tidy and glance follow broom's conventions", {
  table <- tidy(fit, conf.int = TRUE, conf.level = 0.9)
  expect_named(
    table, c("term", "estimate", "std.error", "statistic", "p.value", "conf.low", "conf.high")
  )
  expect_equal(table$conf.high, unname(confint(fit, level = 0.9)[, 2]))
  both <- rbind(glance(fit), glance(pseudo_mle(three, "t")))
  expect_identical(both$df, c(3L, 4L))
  expect_identical(both$power, c(0.1, NA))
  expect_identical(is.na(both$AIC), c(TRUE, FALSE))
})

test_that("only the joint pseudo-likelihood has a log-likelihood", {
  joint <- pseudo_mle(two, "clayton")
  u <- apply(two, 2, rank) / 301
  theta <- coef(joint)[[1]]
  by_hand <- log1p(theta) - (1 + theta) * rowSums(log(u)) - (2 + 1 / theta) * log(rowSums(u^-theta) - 1)
  expect_equal(BIC(joint), -2 * sum(by_hand) + log(300))
  expect_equal(predict(joint, u, "density", log = TRUE), by_hand)
  expect_error(AIC(clayton), "pseudo_mle")
})

test_that("predict matches columns by name, and otherwise by place", {
  theta <- coef(clayton)[[1]]
  expect_equal(predict(clayton, c(0.3, 0.6)), (0.3^-theta + 0.6^-theta - 1)^(-1 / theta))
  expect_identical(
    predict(fit, data.frame(CAC = 0.9, DAX = 0.2, SMI = 0.5)), predict(fit, c(0.2, 0.5, 0.9))
  )
  expect_identical(predict(fit, c(CAC = 0.9, DAX = 0.2, SMI = 0.5)), predict(fit, c(0.2, 0.5, 0.9)))
  expect_warning(predict(fit, c(CAC = 0.9, DAX = 0.2, SMl = 0.5)), "SMl.*matched by position")
  expect_silent(predict(fit, c(CAC = 0.9, DAX = 0.2, FTSE = 0.1, SMI = 0.5)))
  expect_error(predict(fit, c(0.2, 0.5)), "newdata must have 3 columns")
  expect_error(predict(clayton, c(0.2, 2)), "between 0 and 1|\\[0, 1\\]")
})

test_that("implied dependence and Wald tests follow from the estimate", {
  theta <- c(coef(clayton), confint(clayton))
  expect_equal(implied_dependence(clayton)["Kendall's tau", ], theta / (theta + 2), ignore_attr = TRUE)
  on_grid <- predict(clayton, unname(as.matrix(expand.grid(1:200 - 0.5, 1:200 - 0.5))) / 200)
  expect_equal(spearman_rho(clayton)["DAX", "SMI"], 12 * mean(on_grid) - 3, tolerance = 1e-3)
  z <- (theta[[1]] - 2) / clayton$std_errors[[1]]
  expect_equal(wald_test(clayton, "theta = 2")$p.value, 2 * pnorm(-abs(z)))
  expect_equal(wald_test(fit, c("rho_1_2 = rho_1_3", "rho_1_2 = rho_2_3"))$parameter, c(df = 2))
})

test_that("set.seed governs simulate, and a given seed leaves the stream alone", {
  withr::local_seed(1)
  first <- simulate(fit, 5)
  expect_identical(dimnames(first), list(NULL, c("DAX", "SMI", "CAC")))
  expect_false(identical(simulate(fit, 5), first))
  stream <- .Random.seed
  expect_identical(simulate(fit, 5, seed = 1), first)
  expect_identical(.Random.seed, stream)
  expect_identical(dim(simulate(fit)), c(1L, 3L))
  expect_error(simulate(fit, -1), "nsim must be")
})

test_that("simulate draws from the rotated copula", {
  rotated <- mcde(cbind(two[, 1], -two[, 2]), "clayton", rotation = 270)
  expect_as_python(
    simulate(rotated, 4, seed = 2),
    sprintf(
      "mcde.MCDE(numpy.multiply(data, [1, -1]), 'clayton', rotation=270).fit().copula.rvs(4, %s)",
      python_seed(2)
    ),
    two
  )
})
