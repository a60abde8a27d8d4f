# A fit in brief, and its summary.

MOST_PRINTED <- 30L

print.mcde <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_of_dots("print", ...)
  fit <- check_fit(x)
  table <- cbind(Estimate = coef(x), `Std. Error` = x$std_errors)
  cat(x$label, ": ", nobs(x), " rows, ", length(x$columns), " columns\n\n", sep = "")
  print(utils::head(table, MOST_PRINTED), digits = digits)
  print_notes(c(
    if (nrow(table) > MOST_PRINTED) {
      sprintf("coef() and summary() show all %d parameters.", nrow(table))
    },
    sprintf("The standard errors allow for %s.", allowance(fit)),
    if (fit$effective_nobs != fit$nobs) {
      sprintf("The rows are weighted. Effective rows: %.1f.", fit$effective_nobs)
    },
    if (fit$margins == "uniform") "The margins are taken as known and uniform.",
    if (identical(fit$ties, "interval")) "Tied values enter as intervals.",
    if (!is.null(x$by_row)) {
      sprintf(
        "Outliers: %d row(s). Estimated contamination: %.1f%%.",
        sum(outliers(x), na.rm = TRUE), 100 * x$contamination
      )
    },
    if (x$n_dropped > 0) sprintf("%d row(s) with missing values were dropped.", x$n_dropped),
    if (fit$n_weightless > 0) sprintf("%d row(s) of weight 0 were dropped.", fit$n_weightless),
    if (length(x$fixed) > 0L) sprintf("Fixed: %s.", toString(x$fixed, width = 200)),
    if (any(x$at_bound)) {
      sprintf("At a bound: %s. See summary().", toString(names(which(x$at_bound)), width = 200))
    },
    if (!x$converged) "The solver did not confirm a global minimum. See summary()."
  ))
  invisible(x)
}

summary.mcde <- function(object, level = 0.95, ...) {
  warn_of_dots("summary", ...)
  alpha <- significance(level)
  report <- call_python("summary", list(fit = object, alpha = alpha))
  coefficients <- as.matrix(report$coefficients)
  p_value <- sub("^P(.*)", "Pr(\\1)", colnames(coefficients)[4L])
  colnames(coefficients) <- c("Estimate", "Std. Error", "z value", p_value, interval_names(alpha))
  dependence <- as.matrix(report$dependence)
  colnames(dependence) <- c("Estimate", interval_names(alpha))
  structure(
    list(
      call = object$call,
      facts = sub("^(True|False)$", "\\U\\1", unlist(report$facts), perl = TRUE),
      coefficients = coefficients[, 1:4, drop = FALSE],
      conf_int = coefficients[, 5:6, drop = FALSE],
      dependence = dependence, notes = in_r_terms(report$notes)
    ),
    class = "summary.mcde"
  )
}

print.summary.mcde <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_of_dots("print", ..., .known = names(formals(stats::printCoefmat)))
  if (!is.null(x$call)) {
    cat("Call:", deparse(x$call, nlines = 5L), "", sep = "\n")
  }
  cat(paste(format(paste0(names(x$facts), ":")), x$facts), "", "Coefficients:", sep = "\n")
  table <- cbind(x$coefficients, x$conf_int)[, c(1:2, 5:6, 3:4), drop = FALSE]
  stats::printCoefmat(table, digits = digits, cs.ind = 1:4, tst.ind = 5L, ...)
  cat("\nImplied dependence:\n")
  print(x$dependence, digits = digits)
  print_notes(x$notes)
  invisible(x)
}

print_notes <- function(notes) {
  if (length(notes) > 0L) {
    cat("", strwrap(notes, exdent = 2L), sep = "\n")
  }
}
