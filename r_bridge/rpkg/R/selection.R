# The choice of a power or a family by cross-validation.

select_power <- function(data, family, divergence = "beta", ..., powers = NULL, folds = 5,
                         missing = "raise", n_jobs = 1, progress = interactive()) {
  x <- read_data(data, missing)
  found <- call_python("select_power", model_arguments(x, family, list(
    divergence = divergence, powers = powers, folds = folds, missing = missing, rng = draw_seed(),
    n_jobs = n_jobs, progress = progress, ...
  )))
  found$results <- new_fit(found$results, NULL, rownames(x))
  structure(c(list(format = FIT_FORMAT), found), class = "mcde_power_selection")
}

print.mcde_power_selection <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  cat(x$results$label, ", chosen by ", ncol(x$fold_scores), "-fold cross-validation\n\n", sep = "")
  print(x$scores, digits = digits, row.names = FALSE)
  invisible(x)
}
