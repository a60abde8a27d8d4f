# Results as data frames, by broom's conventions.

tidy.mcde <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  tests <- list(statistic = x$z_values, p.value = x$p_values)
  estimate_table(x, tests, check_flag(conf.int), conf.level)
}

estimate_table <- function(x, tests, with_intervals, level) {
  estimates <- list(term = names(coef(x)), estimate = coef(x), std.error = x$std_errors)
  table <- data.frame(c(estimates, tests), row.names = NULL)
  if (with_intervals) {
    table[c("conf.low", "conf.high")] <- as.data.frame(confint(x, level = level))
  }
  table
}

glance.mcde <- function(x, ...) {
  x <- check_fit(x)
  has_likelihood <- !is.null(x$loglik)
  data.frame(
    family = x$family, rotation = x$rotation, method = x$method,
    divergence = c(x$divergence, NA_character_)[1L], power = c(x$power, NA_real_)[1L],
    pairwise = x$pairwise, dim = length(x$columns), df = count_free(x), loss = x$loss,
    logLik = if (has_likelihood) x$loglik else NA_real_,
    AIC = if (has_likelihood) stats::AIC(x) else NA_real_,
    BIC = if (has_likelihood) stats::BIC(x) else NA_real_,
    converged = x$converged, nobs = nobs(x), quadrants = c(x$quadrants, NA_character_)[1L],
    cov_type = x$cov_type, effective_nobs = x$effective_nobs, margins = x$margins,
    ties = c(x$ties, NA_character_)[1L]
  )
}
