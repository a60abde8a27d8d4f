# The reweighted fit, and its verdict on each row.

reweight <- function(fit, maxiter = 200, cov_type = NULL, cov_kwds = NULL, screen = FALSE) {
  fit <- check_fit(fit)
  record <- call_python("reweight", list(
    fit = fit, maxiter = maxiter, screen = screen, cov_type = cov_type,
    cov_kwds = read_cov_kwds(cov_kwds, fit$nobs, fit$dropped_rows, count_left_out(fit))
  ))
  new_fit(record, NULL, fit[c("row_names", "dropped_rows")])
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

by_row <- function(fit, name) {
  fit <- check_fit(fit)
  if (fit$method != "reweighted") {
    abort("Only a reweighted fit has outliers. Call reweight() on this one first.")
  }
  lined_up(fit, fit$by_row, name)
}

# A dropped row gets NA, so that the values line up with the rows of the user's data.
lined_up <- function(fit, rows, name) {
  if (is.null(rows)) {
    abort("This needs the rows, but the fit was saved with remove_data=TRUE. Fit it again.")
  }
  if (is.null(rows$place)) {
    return(stats::setNames(rows[[name]], rows$label))
  }
  places <- match(seq_len(fit$nobs + count_left_out(fit)), rows$place)
  stats::setNames(rows[[name]][places], fit$row_names)
}
