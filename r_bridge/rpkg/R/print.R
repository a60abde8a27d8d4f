# A fit in brief, and its summary.

MOST_PRINTED <- 30L

print.mcde <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_of_dots("print", ...)
  fit <- check_fit(x)
  table <- cbind(Estimate = coef(x), `Std. Error` = x$std_errors)
  print_heading(fit)
  if (nrow(table) > 0L) print(utils::head(table, MOST_PRINTED), digits = digits) else cat("No parameters.\n")
  print_notes(c(
    if (nrow(table) > MOST_PRINTED) {
      sprintf("coef() and summary() show all %d parameters.", nrow(table))
    },
    fit_notes(fit)
  ))
  invisible(x)
}

print_heading <- function(fit) {
  cat(fit$label, ": ", fit$nobs, " rows, ", length(fit$columns), " columns\n\n", sep = "")
}

fit_notes <- function(fit) {
  c(
    sprintf("The standard errors allow for %s.", allowance(fit)),
    if (fit$effective_nobs != fit$nobs) {
      sprintf("The rows are weighted. Effective rows: %.1f.", fit$effective_nobs)
    },
    if (fit$margins == "uniform") "The margins are taken as known and uniform.",
    if (identical(fit$ties, "interval")) "Tied values enter as intervals.",
    if (!is.null(fit$by_row) && fit$method == "screened") {
      sprintf("Set aside as gross errors: %d row(s).", sum(outliers(fit), na.rm = TRUE))
    } else if (!is.null(fit$by_row)) {
      sprintf(
        "Outliers: %d row(s). Estimated contamination: %.1f%%.",
        sum(outliers(fit), na.rm = TRUE), 100 * fit$contamination
      )
    },
    if (fit$n_dropped > 0) sprintf("%d row(s) with missing values were dropped.", fit$n_dropped),
    if (fit$n_weightless > 0) sprintf("%d row(s) of weight 0 were dropped.", fit$n_weightless),
    if (length(fit$fixed) > 0L) sprintf("Fixed: %s.", toString(fit$fixed, width = 200)),
    if (any(fit$at_bound)) {
      sprintf("At a bound: %s. See summary().", toString(names(which(fit$at_bound)), width = 200))
    },
    if (!fit$converged) "The solver did not confirm a global minimum. See summary().",
    if (!is.null(fit$checks)) "summary() tells what was chosen, and why."
  )
}

summary.mcde <- function(object, level = 0.95, ...) {
  warn_of_dots("summary", ...)
  alpha <- significance(level)
  report <- call_python("summary", list(fit = object, alpha = alpha))
  estimates <- report$coefficients
  if (is.null(estimates)) {
    estimates <- matrix(0, 0L, 4L)
  }
  tests <- if (ncol(estimates) == 6L) c("z value", sub("^P(.*)", "Pr(\\1)", colnames(estimates)[4L]))
  estimates <- as.matrix(estimates)
  colnames(estimates) <- c("Estimate", "Std. Error", tests, interval_names(alpha))
  is_end <- colnames(estimates) %in% interval_names(alpha)
  dependence <- as.matrix(report$dependence)
  colnames(dependence)[1:3] <- c("Estimate", interval_names(alpha))
  structure(
    list(
      call = object$call,
      facts = sub("^(True|False)$", "\\U\\1", unlist(report$facts), perl = TRUE),
      coefficients = estimates[, !is_end, drop = FALSE], conf_int = estimates[, is_end, drop = FALSE],
      dependence = dependence, notes = in_r_terms(report$notes)
    ),
    class = "summary.mcde"
  )
}

print.summary.mcde <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_of_dots("print", ..., .known = names(formals(stats::printCoefmat)))
  print_facts(x)
  if (nrow(x$coefficients) > 0L) {
    cat("\nCoefficients:\n")
    table <- cbind(x$coefficients, x$conf_int)[, c(1:2, 5:6, 3:4), drop = FALSE]
    stats::printCoefmat(table, digits = digits, cs.ind = 1:4, tst.ind = 5L, ...)
  }
  cat("\nImplied dependence:\n")
  print(x$dependence, digits = digits)
  print_notes(x$notes)
  invisible(x)
}

print_facts <- function(report) {
  if (!is.null(report$call)) {
    cat("Call:", deparse(report$call, nlines = 5L), "", sep = "\n")
  }
  writeLines(paste(format(paste0(names(report$facts), ":")), report$facts))
}

print_notes <- function(notes) {
  if (length(notes) > 0L) {
    cat("", strwrap(notes, exdent = 2L), sep = "\n")
  }
}
