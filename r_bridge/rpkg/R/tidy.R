# Results as data frames, by broom's conventions.

tidy.mcde <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  warn_of_dots("tidy", ...)
  tests <- list(statistic = x$z_values, p.value = x$p_values)
  estimate_table(x, tests, check_flag(conf.int), conf.level)
}

estimate_table <- function(x, tests, has_intervals, level) {
  estimates <- list(term = as.character(names(coef(x))), estimate = coef(x), std.error = x$std_errors)
  table <- data.frame(c(estimates, tests), row.names = NULL)
  if (has_intervals) with_intervals(table, x, level) else table
}

with_intervals <- function(table, x, level) {
  table[c("conf.low", "conf.high")] <- as.data.frame(confint(x, level = level))
  table
}

glance.mcde <- function(x, ...) {
  warn_of_dots("glance", ...)
  x <- check_fit(x)
  has_likelihood <- !is.null(x$loglik)
  data.frame(
    family = x$family, rotation = x$rotation, method = x$method,
    divergence = c(x$divergence, NA_character_)[1L], power = c(x$power, NA_real_)[1L],
    pairwise = x$pairwise, dim = length(x$columns), df = count_free(x), loss = x$loss,
    logLik = if (has_likelihood) x$loglik else NA_real_,
    AIC = if (has_likelihood) stats::AIC(x) else NA_real_,
    BIC = if (has_likelihood) stats::BIC(x) else NA_real_,
    converged = x$converged, nobs = nobs(x), quadrants = c(x$quadrants, NA_character_)[1L],
    cov_type = x$cov_type, effective_nobs = x$effective_nobs, margins = x$margins,
    ties = c(x$ties, NA_character_)[1L]
  )
}

tidy.mcde_family_selection <- function(x, ...) {
  warn_of_dots("tidy", ...)
  table <- readable(x)$table
  table$failure <- in_r_terms(table$failure)
  data.frame(candidate = rownames(table), table, row.names = NULL)
}

tidy.mcde_power_selection <- function(x, ...) {
  warn_of_dots("tidy", ...)
  readable(x)$scores
}

tidy.mcde_test <- function(x, ...) {
  warn_of_dots("tidy", ...)
  data.frame(
    statistic = x$statistic, p.value = x$p.value, parameter = x$parameter, method = x$method,
    row.names = NULL
  )
}

tidy.mcde_joint <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  warn_of_dots("tidy", ...)
  alpha <- significance(conf.level)
  table <- call_joint("summary", joint = pack_joint(x), alpha = alpha)$parameters
  names(table) <- c("column", "term", "estimate", "conf.low", "conf.high")
  table[seq_len(if (check_flag(conf.int)) 5L else 3L)]
}

tidy.mcde_answer <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  warn_of_dots("tidy", ...)
  table <- data.frame(term = answer_labels(readable(x)), estimate = x$value, row.names = NULL)
  if (check_flag(conf.int)) with_intervals(table, x, conf.level) else table
}

augment.mcde <- function(x, data = NULL, ...) {
  warn_of_dots("augment", ...)
  fit <- check_fit(x)
  added <- list(.log_density = predict(fit, type = "density", log = TRUE))
  if (!is.null(fit$by_row)) {
    added[c(".outlier", ".score", ".reason", ".weight")] <- list(
      outliers(fit), outlier_scores(fit), outlier_reasons(fit), weights(fit)
    )
  }
  table <- if (is.null(data)) pseudo_observations(fit) else rows_in_fit(fit, data)
  if (NROW(table) != length(added[[1L]])) {
    abort(
      "data has ", NROW(data), " rows, but the fit has ", length(added[[1L]]), ". Give the table ",
      "that was fitted."
    )
  }
  labels <- names(added[[1L]])
  if (is_shuffled(row_names(table), labels)) {
    abort("data has the rows of the fit in another order. Give the table as it was fitted.")
  }
  list2DF(c(
    if (!is.null(labels)) list(.rownames = labels),
    if (is.data.frame(table)) c(table) else lapply(split_columns(table, "data"), unname),
    lapply(added, unname)
  ), NROW(table))
}
