# The reweighted fit, and its verdict on each row.

reweight <- function(fit, maxiter = 200, cov_type = NULL, cov_kwds = NULL) {
  fit <- check_fit(fit)
  record <- call_python("reweight", list(
    fit = fit, maxiter = maxiter, cov_type = cov_type,
    cov_kwds = read_cov_kwds(cov_kwds, fit$nobs, fit$dropped_rows, fit$n_dropped)
  ))
  new_fit(record, NULL, fit[c("row_names", "dropped_rows")])
}

outliers <- function(fit) {
  by_row(fit, "outlier")
}

outlier_scores <- function(fit) {
  by_row(fit, "score")
}

weights.mcde <- function(object, ...) {
  if (check_fit(object)$method == "reweighted") by_row(object, "weight")
}

# A dropped row gets NA, so that the values line up with the rows of the user's data.
by_row <- function(fit, name) {
  if (check_fit(fit)$method != "reweighted") {
    abort("Only a reweighted fit has outliers. Call reweight() on this one first.")
  }
  rows <- fit$by_row
  if (is.null(rows)) {
    abort("This needs the rows, but the fit was saved with remove_data=TRUE. Fit it again.")
  }
  if (is.null(rows$place)) {
    return(stats::setNames(rows[[name]], rows$label))
  }
  places <- match(seq_len(fit$nobs + fit$n_dropped), rows$place)
  stats::setNames(rows[[name]][places], fit$row_names)
}
