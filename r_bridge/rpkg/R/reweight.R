# The reweighted fit, and its verdict on each row.

reweight <- function(fit, maxiter = 200, cov_type = NULL, cov_kwds = NULL, screen = FALSE) {
  call <- match.call()
  fit <- check_fit(fit)
  record <- call_python("reweight", list(
    fit = fit, maxiter = maxiter, screen = screen, cov_type = cov_type,
    cov_kwds = read_cov_kwds(cov_kwds, fit$nobs, fit$dropped_rows, count_left_out(fit))
  ))
  new_fit(record, reweighting_call(call, fit$call), fit[names(NO_ROWS)])
}

outliers <- function(fit) {
  by_row(fit, "outlier")
}

outlier_scores <- function(fit) {
  by_row(fit, "score")
}

outlier_reasons <- function(fit) {
  fit <- check_fit(fit)
  if (!is.null(fit$by_row) && is.null(fit$by_row$reason)) { # saved before format 3
    fit$by_row$reason <- call_python("outlier_reasons", list(fit = fit))
  }
  by_row(fit, "reason")
}

has_verdicts <- function(fit) {
  fit$method %in% c("reweighted", "screened")
}

by_row <- function(fit, name) {
  fit <- check_fit(fit)
  if (!has_verdicts(fit)) {
    abort("Only a reweighted fit has outliers. Call reweight() on this one first.")
  }
  lined_up(fit, fit$by_row, name)
}
