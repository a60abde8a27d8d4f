x <- withr::with_seed(1, matrix(rnorm(900), 300) + rnorm(300))
free <- pseudo_mle(x, "gaussian")

test_that("a structure is tested by the contrasts of Fisher's z", {
  z <- atanh(coef(free))
  covariance <- vcov(free) / outer(1 - coef(free)^2, 1 - coef(free)^2)
  wald <- function(contrasts) drop(t(contrasts %*% z) %*% solve(contrasts %*% covariance %*% t(contrasts), contrasts %*% z))
  equal <- update(free, structure = "ex")
  table <- anova(equal, free)
  expect_equal(table$Chisq[2], wald(rbind(c(1, -1, 0), c(1, 0, -1))), tolerance = 1e-6)
  expect_equal(table[["Pr(>Chisq)"]][2], pchisq(table$Chisq[2], 2, lower.tail = FALSE))
  chain <- anova(free, update(free, structure = "toeplitz"), equal)
  expect_equal(chain$Df, c(NA, 1, 1))
  expect_equal(chain$Chisq[2], wald(rbind(c(1, 0, -1))), tolerance = 1e-6)
  expect_output(print(chain), "Model 3: Gaussian.*exchangeable")

  serial <- update(free, structure = "ar1")
  distance <- function(rho) mahalanobis(atanh(c(rho, rho^2, rho)), z, covariance)
  expect_equal(anova(serial, free)$Chisq[2], optimize(distance, c(0, 0.9))$objective, tolerance = 0.02)
  expect_error(anova(serial, equal), "Neither fit is a special case")
})

test_that("a fixed value is rejected just where the interval ends", {
  heavy <- pseudo_mle(two, "t")
  expect_equal(anova(update(heavy, fixed = c(df = confint(heavy)["df", 1])), heavy)[2, 4], 0.05)
})

test_that("a value at the edge has the one-sided test of the summary", {
  weak <- pseudo_mle(cbind(x[, 1], x[, 2] - 0.4 * x[, 1]), "gumbel")
  expect_equal(anova(update(weak, fixed = c(theta = 1)), weak)[2, 4], weak$p_values[[1]], tolerance = 0.01)
})

test_that("fits that have no valid test are refused", {
  expect_error(anova(free), "two or more")
  expect_error(anova(free, pseudo_mle(x, "frank")), "different families.*select_family")
  expect_error(anova(free, pseudo_mle(x[-1, ], "gaussian", structure = "ex")), "differ in their rows")
  expect_error(anova(update(free, fixed = c(rho_1_2 = 0.5)), update(free, structure = "ex")), "Neither")
  expect_error(anova(free, free, test = "LRT"), "always makes a Wald test; got test = ")
})
