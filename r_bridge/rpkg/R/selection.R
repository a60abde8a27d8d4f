# The choice of a power or a family by cross-validation.

select_power <- function(data, family, divergence = "beta", ..., powers = NULL, folds = 5,
                         missing = "raise", n_jobs = 1, progress = interactive(), weights = NULL,
                         margins = "ranks") {
  x <- read_data(data, missing, weights = weights)
  found <- call_python("select_power", model_arguments(x, family, seeded(list(
    divergence = divergence, powers = powers, folds = folds, missing = missing,
    n_jobs = n_jobs, progress = progress, margins = margins, ...
  ))))
  found$results <- new_fit(found$results, NULL, rows_of(x))
  new_result(found, "mcde_power_selection")
}

seeded <- function(options) {
  if ("rng" %in% names(options)) {
    abort("R has no option rng. Call set.seed() first.")
  }
  c(options, list(rng = draw_seed()))
}

print.mcde_power_selection <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  x <- readable(x)
  cat(x$results$label, ", chosen by ", ncol(x$fold_scores), "-fold cross-validation\n\n", sep = "")
  print(x$scores, digits = digits, row.names = FALSE)
  invisible(x)
}

select_family <- function(data, families = NULL, ..., rotations = NULL, folds = 5,
                          missing = "raise", n_jobs = 1, progress = interactive(),
                          estimator = "mcde", weights = NULL, margins = "ranks") {
  x <- read_data(data, missing, weights = weights)
  if (!is.null(families) && !is.character(families)) {
    abort("families must be names, as in c(\"clayton\", \"t\"); got ", describe(families), ".")
  }
  found <- call_python("select_family", given_options(seeded(c(table_arguments(x), list(
    families = families, rotations = rotations, folds = folds, missing = missing, n_jobs = n_jobs,
    progress = progress, estimator = estimator, margins = margins, ...
  )))))
  set_aside <- stats::setNames(found$set_aside[match(seq_len(nrow(x)), found$place)], rownames(x))
  new_result(
    list(table = found$table, best = new_fit(found$best, NULL, rows_of(x)), set_aside = set_aside),
    "mcde_family_selection"
  )
}

print.mcde_family_selection <- function(x, ...) {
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
