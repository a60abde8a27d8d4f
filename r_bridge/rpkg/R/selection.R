# The choice of a power or a family by cross-validation.

select_power <- function(data, family, divergence = "beta", ..., powers = NULL, folds = 5,
                         missing = "raise", n_jobs = 1, progress = interactive(), weights = NULL,
                         margins = "ranks", formula = NULL, subset = NULL, na.action = NULL) {
  if (!is.null(chosen <- through_formula())) {
    return(chosen)
  }
  x <- read_data(data, missing, weights = weights)
  found <- call_python("select_power", model_arguments(x, family, seeded(list(
    divergence = divergence, powers = powers, folds = folds, missing = missing,
    n_jobs = n_jobs, progress = progress, margins = margins, ...
  ))))
  found$results <- new_fit(found$results, NULL, rows_of(x))
  with_call(new_result(found, "mcde_power_selection"), match.call())
}

seeded <- function(options) {
  if ("rng" %in% names(options)) {
    abort("R has no option rng. Call set.seed() first.")
  }
  c(options, list(rng = draw_seed()))
}

print.mcde_power_selection <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_of_dots("print", ...)
  x <- readable(x)
  cat(x$results$label, ", chosen by ", ncol(x$fold_scores), "-fold cross-validation\n\n", sep = "")
  print(x$scores, digits = digits, row.names = FALSE)
  invisible(x)
}

select_family <- function(data, families = NULL, ..., rotations = NULL, folds = 5,
                          missing = "raise", n_jobs = 1, progress = interactive(),
                          estimator = "mcde", weights = NULL, margins = "ranks", formula = NULL,
                          subset = NULL, na.action = NULL) {
  if (!is.null(chosen <- through_formula())) {
    return(chosen)
  }
  x <- read_data(data, missing, weights = weights)
  found <- call_python("select_family", given_options(seeded(c(table_arguments(x), list(
    families = check_families(families), rotations = rotations, folds = folds, missing = missing,
    n_jobs = n_jobs, progress = progress, estimator = estimator, margins = margins, ...
  )))))
  best <- new_fit(found$best, NULL, rows_of(x))
  fields <- list(table = found$table, best = best, set_aside = lined_up(best, found, "set_aside"))
  with_call(new_result(fields, "mcde_family_selection"), match.call())
}

check_families <- function(families) {
  if (!is.null(families) && !is.character(families)) {
    abort("families must be names, as in c(\"clayton\", \"t\"); got ", describe(families), ".")
  }
  families
}

print.mcde_family_selection <- function(x, ...) {
  warn_of_dots("print", ...)
  table <- readable(x)$table
  cat(
    x$best$label, ", chosen by cross-validation, with ", sum(x$set_aside, na.rm = TRUE), " of ",
    nobs(x$best), " rows set aside\n\n",
    sep = ""
  )
  print(round(table[c("score", "excess", "excess_std_err", "aic")], 1L))
  failed <- nzchar(table$failure)
  print_notes(sprintf("%s failed: %s", rownames(table)[failed], in_r_terms(table$failure[failed])))
  invisible(x)
}

summary.mcde_family_selection <- function(object, level = 0.95, ...) {
  warn_of_dots("summary", ...)
  summary_of_choice(object, readable(object)$best, level)
}

summary.mcde_power_selection <- function(object, level = 0.95, ...) {
  warn_of_dots("summary", ...)
  summary_of_choice(object, readable(object)$results, level)
}

summary_of_choice <- function(choice, fit, level) {
  structure(list(choice = choice, fit = summary(fit, level)), class = "summary.mcde_selection")
}

print.summary.mcde_selection <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_of_dots("print", ...)
  print(x$choice)
  cat("\nThe chosen fit. Its standard errors take the choice as given.\n\n")
  print(x$fit, digits = digits)
  invisible(x)
}

# The default methods would give NULL for a result that only holds a fit.
coef_of_held <- function(object, ...) coef(held_fit(object), ...)
fitted_of_held <- function(object, ...) fitted(held_fit(object), ...)
residuals_of_held <- function(object, ...) residuals(held_fit(object), ...)
