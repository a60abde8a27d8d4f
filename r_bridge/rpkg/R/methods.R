# The usual methods of a fitted model.

coef.mcde <- function(object, ...) {
  warn_of_dots("coef", ..., .known = "complete")
  check_fit(object)$coefficients
}

nobs.mcde <- function(object, ...) {
  warn_of_dots("nobs", ..., .known = "use.fallback")
  check_fit(object)$nobs
}

vcov.mcde <- function(object, ...) {
  warn_of_dots("vcov", ..., .known = "complete")
  covariance <- check_fit(object)$vcov
  if (is.null(covariance)) {
    covariance <- call_python("covariance", list(fit = object))
  }
  structure(covariance, dimnames = rep(list(names(coef(object))), 2L))
}

confint.mcde <- function(object, parm, level = 0.95, ...) {
  warn_of_dots("confint", ...)
  alpha <- significance(level)
  ends <- check_fit(object)$conf_int
  if (level != 0.95) {
    ends <- call_python("intervals", list(fit = object, alpha = alpha))
  }
  interval_table(ends, names(coef(object)), parm, alpha)
}

interval_table <- function(ends, labels, parm, alpha) {
  dimnames(ends) <- list(labels, interval_names(alpha))
  if (missing(parm)) {
    return(ends)
  }
  chosen <- if (is.numeric(parm)) labels[parm] else as.character(parm)
  if (!all(chosen %in% labels)) {
    abort("parm must name or number parameters, which are ", toString(labels, width = 200), ".")
  }
  ends[chosen, , drop = FALSE]
}

interval_names <- function(alpha) {
  paste(format(100 * c(alpha / 2, 1 - alpha / 2), trim = TRUE, scientific = FALSE, digits = 6), "%")
}

logLik.mcde <- function(object, ...) {
  warn_of_dots("logLik", ...)
  object <- check_fit(object)
  if (is.null(object$loglik)) {
    abort(
      "logLik, AIC and BIC belong to the joint pseudo-likelihood, which this fit did not ",
      "maximise. Use ",
      if (inherits(object, "mcde_vine")) "estimator = \"likelihood\"" else "pseudo_mle(), without pairwise,",
      " to get them.",
      if (object$pairwise && identical(object[["ties"]], "interval")) {
        " Above two columns, ties='interval' makes a fit pairwise."
      }
    )
  }
  structure(object$loglik, df = count_free(object), nobs = object$likelihood_rows, class = "logLik")
}

count_left_out <- function(fit) {
  fit$n_dropped + fit$n_weightless
}

count_free <- function(fit) {
  length(coef(fit)) - length(fit$fixed)
}
