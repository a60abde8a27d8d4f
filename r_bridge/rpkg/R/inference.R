# Dependence measures and tests that follow from the estimate.

implied_dependence <- function(fit, level = 0.95) {
  alpha <- significance(level)
  table <- as.matrix(call_python("implied_dependence", list(fit = check_fit(fit), alpha = alpha)))
  colnames(table) <- c("Estimate", interval_names(alpha))
  table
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
    class = "htest"
  )
}
