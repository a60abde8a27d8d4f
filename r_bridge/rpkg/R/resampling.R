# The bootstrap and the goodness-of-fit test.

# Python forms the intervals, from objects that R does not keep. Other levels replay the seed.
USUAL_LEVELS <- c(0.8, 0.9, 0.95, 0.99)

bootstrap_fit <- function(fit, n_boot = 999, block_length = 1, level = 0.95, n_jobs = 1,
                          progress = interactive()) {
  significance(level)
  levels <- union(level, USUAL_LEVELS)
  arguments <- list(
    fit = check_fit(fit), n_boot = n_boot, block_length = block_length, rng = draw_seed(),
    n_jobs = n_jobs, progress = progress, alphas = 1 - levels
  )
  found <- call_python("bootstrap", arguments)
  colnames(found$replicates) <- names(coef(fit))
  new_result(c(list(results = fit, levels = levels, seed = arguments$rng), found), "mcde_bootstrap")
}

coef.mcde_bootstrap <- function(object, ...) {
  warn_of_dots("coef", ..., .known = "complete")
  coef(readable(object)$results)
}

vcov.mcde_bootstrap <- function(object, ...) {
  warn_of_dots("vcov", ..., .known = "complete")
  structure(readable(object)$vcov, dimnames = rep(list(names(coef(object))), 2L))
}

confint.mcde_bootstrap <- function(object, parm, level = object$levels[1L], ...) {
  warn_of_dots("confint", ...)
  alpha <- significance(level)
  stored <- which(abs(readable(object)$levels - level) < 1e-12)
  intervals <- if (length(stored) > 0L) {
    object$intervals[stored]
  } else {
    message("Running the bootstrap again for this level. bootstrap_fit(level = ) avoids that.")
    call_python("bootstrap", list(
      fit = object$results, n_boot = object$n_boot, block_length = object$block_length,
      rng = object$seed, progress = interactive(), alphas = alpha
    ))$intervals
  }
  interval_table(as.matrix(signal_reply(intervals[[1L]])), names(coef(object)), parm, alpha)
}

tidy.mcde_bootstrap <- function(x, conf.int = FALSE, conf.level = x$levels[1L], ...) {
  warn_of_dots("tidy", ...)
  estimate_table(x, NULL, check_flag(conf.int), conf.level)
}

bootstrap_heading <- function(x) {
  fit <- check_fit(readable(x)$results)
  paste0(
    "Bootstrap of ", fit$label, ": ", x$n_boot, " replicates, ", x$n_failed, " failed",
    if (fit$cov_type == "cluster") paste0(", ", fit$cov_kwds$n_groups, " whole clusters"),
    if (x$block_length > 1) paste0(", blocks of ", x$block_length, " rows")
  )
}

print.mcde_bootstrap <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_of_dots("print", ...)
  cat(bootstrap_heading(x), "\n\n", sep = "")
  print(
    cbind(Estimate = coef(x), `Std. Error` = x$std_errors, confint(x), `At bound` = x$n_at_bound),
    digits = digits
  )
  invisible(x)
}

summary.mcde_bootstrap <- function(object, level = object$levels[1L], ...) {
  warn_of_dots("summary", ...)
  coefficients <- cbind(
    Estimate = coef(object), `Std. Error` = object$std_errors,
    `Sandwich Error` = object$results$std_errors, confint(object, level = level),
    `At bound` = object$n_at_bound
  )
  fields <- list(heading = bootstrap_heading(object), coefficients = coefficients)
  structure(fields, class = "summary.mcde_bootstrap")
}

print.summary.mcde_bootstrap <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_of_dots("print", ...)
  cat(x$heading, "\n\n", sep = "")
  print(x$coefficients, digits = digits)
  print_notes(c(
    "The intervals are percentiles of the replicates, moved so that their median is the estimate.",
    "The sandwich error is that of the fit itself."
  ))
  invisible(x)
}

goodness_of_fit <- function(fit, n_boot = 999, divergence = "cramer-von-mises", power = NULL,
                            n_jobs = 1, progress = interactive(), method = "bootstrap") {
  test <- call_python("goodness_of_fit", list(
    fit = check_fit(fit), n_boot = n_boot, divergence = divergence, power = power,
    rng = draw_seed(), n_jobs = n_jobs, progress = progress, method = method
  ))
  kind <- c(bootstrap = "Parametric bootstrap", multiplier = "Multiplier")[[test$method]]
  measure <- paste(c(if (test$pairwise) "pairwise", divergence, power), collapse = " ")
  structure(
    list(
      statistic = c(statistic = test$statistic),
      parameter = c(replicates = length(test$replicates)), p.value = test$pvalue,
      method = paste0(kind, " test of goodness of fit (", measure, ")"),
      data.name = paste0(deparse1(substitute(fit)), ", ", fit$label),
      replicates = test$replicates, n_failed = test$n_failed, n_at_bound = test$n_at_bound
    ),
    class = c("mcde_test", "htest")
  )
}
