# The choice of a power or a family by cross-validation.

select_power <- function(data, family, divergence = "beta", ..., powers = NULL, folds = 5,
                         missing = "raise", n_jobs = 1, progress = interactive()) {
  x <- read_data(data, missing)
  found <- call_python("select_power", model_arguments(x, family, seeded(list(
    divergence = divergence, powers = powers, folds = folds, missing = missing,
    n_jobs = n_jobs, progress = progress, ...
  ))))
  found$results <- new_fit(found$results, NULL, rownames(x))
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
