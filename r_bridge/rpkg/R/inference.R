# Dependence measures and tests that follow from the estimate.

implied_dependence <- function(fit, level = 0.95) {
  alpha <- significance(level)
  table <- as.matrix(call_python("implied_dependence", list(fit = check_fit(fit), alpha = alpha)))
  colnames(table) <- c("Estimate", interval_names(alpha))
  table
}

spearman_rho <- function(fit) {
  rho <- call_python("spearman_rho", list(copula = fitted_record(fit)))
  structure(rho, dimnames = list(fit$columns, fit$columns))
}

wald_test <- function(fit, hypothesis) {
  if (!is.character(hypothesis) || length(hypothesis) == 0L || anyNA(hypothesis)) {
    abort("hypothesis must be text, such as \"theta = 2\"; got ", describe(hypothesis), ".")
  }
  hypothesis <- toString(hypothesis)
  test <- call_python("wald_test", list(fit = check_fit(fit), hypothesis = hypothesis))
  structure(
    list(
      statistic = c(`X-squared` = test$statistic), parameter = c(df = test$df), p.value = test$p,
      method = paste("Wald test of", hypothesis), data.name = deparse1(substitute(fit))
    ),
    class = c("mcde_test", "htest")
  )
}

# Twice the gain in pseudo-likelihood is not chi-squared, so nested fits get Wald's test.
anova.mcde <- function(object, ...) {
  fits <- list(object, ...)
  is_fit <- vapply(fits, inherits, NA, "mcde")
  if (!all(is_fit)) {
    abort(
      "anova() takes only fits, and always makes a Wald test; got ",
      sub("(.)$", "\\1 = ", names(fits)[!is_fit][1L]), describe(fits[!is_fit][[1L]]), "."
    )
  }
  if (length(fits) < 2L) {
    abort("anova() compares two or more nested fits. For one fit, use summary() or wald_test().")
  }
  if (any(vapply(fits, inherits, NA, "mcde_vine"))) {
    abort("anova() has no valid test for a vine, which was chosen from the same rows.")
  }
  fits <- lapply(unname(fits), check_fit)
  sizes <- vapply(fits, count_free, 0L)
  tests <- vapply(seq_along(fits)[-1L], function(k) {
    pair <- fits[k - 1:0][order(sizes[k - 1:0])]
    unlist(call_python("nested_test", list(small = pair[[1L]], large = pair[[2L]])))
  }, c(df = 0, statistic = 0, p = 0, is_at_edge = 0))
  table <- data.frame(sizes, rbind(NA, t(tests[1:3, , drop = FALSE])), row.names = NULL)
  held <- vapply(fits, function(fit) {
    paste(sprintf(", %s = %g", fit$fixed, coef(fit)[fit$fixed]), collapse = "")
  }, "")
  shapes <- vapply(fits, function(fit) sub("^, unstructured", "", paste0(", ", fit$structure)), "")
  structure(
    stats::setNames(table, c("Parameters", "Df", "Chisq", "Pr(>Chisq)")),
    heading = c(
      "Wald tests of nested copulas, each with the covariance of the larger fit\n",
      paste0("Model ", seq_along(fits), ": ", vapply(fits, `[[`, "", "label"), shapes, held),
      if (any(tests["is_at_edge", ] > 0)) "A value at the edge of its range has a one-sided test."
    ),
    class = c("anova", "data.frame")
  )
}

summary.mcde_test <- function(object, ...) {
  warn_of_dots("summary", ...)
  object
}
