# The usual methods of a fitted model.

coef.mcde <- function(object, ...) {
  check_fit(object)$coefficients
}

nobs.mcde <- function(object, ...) {
  check_fit(object)$nobs
}

vcov.mcde <- function(object, ...) {
  covariance <- check_fit(object)$vcov
  if (is.null(covariance)) {
    covariance <- call_python("covariance", list(fit = object))
  }
  structure(covariance, dimnames = rep(list(names(coef(object))), 2L))
}

confint.mcde <- function(object, parm, level = 0.95, ...) {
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
  if (is.null(check_fit(object)$loglik)) {
    abort(
      "logLik, AIC and BIC belong to the joint pseudo-likelihood, which this fit did not ",
      "maximise. Use pseudo_mle(), without pairwise, to get them."
    )
  }
  structure(object$loglik, df = count_free(object), nobs = nobs(object), class = "logLik")
}

count_free <- function(fit) {
  length(coef(fit)) - length(fit$fixed)
}

simulate.mcde <- function(object, nsim = 1, seed = NULL, ...) {
  chkDots(...)
  if (!is.numeric(nsim) || length(nsim) != 1L || !isTRUE(nsim >= 0 && nsim %% 1 == 0)) {
    abort("nsim must be a whole number of rows; got ", describe(nsim), ".")
  }
  rng <- if (is.null(seed)) draw_seed() else with_seed(seed, draw_seed())
  draws <- call_python("simulate", list(copula = fitted_record(object), size = nsim, rng = rng))
  structure(draws, dimnames = list(NULL, object$columns))
}

# As in stats::simulate, a seed that is given leaves the caller's stream where it was.
with_seed <- function(seed, value) {
  before <- globalenv()$.Random.seed
  set.seed(seed)
  on.exit(if (is.null(before)) {
    rm(".Random.seed", envir = globalenv())
  } else {
    assign(".Random.seed", before, envir = globalenv())
  })
  value
}

predict.mcde <- function(object, newdata, type = "cdf", log = FALSE, ...) {
  chkDots(...)
  methods <- c(cdf = "cdf", density = "pdf")
  method <- paste0(if (check_flag(log)) "log", methods[[check_choice(type, names(methods))]])
  u <- read_data(if (is.vector(newdata, "numeric")) t(newdata) else newdata, name = "newdata")
  if (ncol(u) != length(object$columns)) {
    abort("newdata must have ", length(object$columns), " columns, as the data had; got ", ncol(u), ".")
  }
  if (!anyDuplicated(colnames(u)) && setequal(colnames(u), object$columns)) {
    u <- u[, object$columns, drop = FALSE]
  }
  arguments <- list(copula = fitted_record(object), method = method, u = pack_matrix(u))
  stats::setNames(call_python("evaluate", arguments), rownames(u))
}

implied_dependence <- function(fit, level = 0.95) {
  alpha <- significance(level)
  table <- as.matrix(call_python("implied_dependence", list(fit = check_fit(fit), alpha = alpha)))
  colnames(table) <- c("Estimate", interval_names(alpha))
  table
}

wald_test <- function(fit, hypothesis) {
  if (!is.character(hypothesis) || length(hypothesis) == 0L || anyNA(hypothesis)) {
    abort("hypothesis must be text, such as \"theta = 2\"; got ", describe(hypothesis), ".")
  }
  hypothesis <- toString(hypothesis)
  test <- call_python("wald_test", list(fit = check_fit(fit), hypothesis = hypothesis))
  structure(
    list(
      statistic = c(`X-squared` = test$statistic), parameter = c(df = test$df), p.value = test$p,
      method = paste("Wald test of", hypothesis), data.name = deparse1(substitute(fit))
    ),
    class = "htest"
  )
}

tidy.mcde <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  tests <- list(statistic = x$z_values, p.value = x$p_values)
  estimate_table(x, tests, check_flag(conf.int), conf.level)
}

estimate_table <- function(x, tests, with_intervals, level) {
  estimates <- list(term = names(coef(x)), estimate = coef(x), std.error = x$std_errors)
  table <- data.frame(c(estimates, tests), row.names = NULL)
  if (with_intervals) {
    table[c("conf.low", "conf.high")] <- as.data.frame(confint(x, level = level))
  }
  table
}

glance.mcde <- function(x, ...) {
  has_likelihood <- !is.null(check_fit(x)$loglik)
  data.frame(
    family = x$family, rotation = x$rotation, method = x$method,
    divergence = c(x$divergence, NA_character_)[1L], power = c(x$power, NA_real_)[1L],
    pairwise = x$pairwise, dim = length(x$columns), df = count_free(x), loss = x$loss,
    logLik = if (has_likelihood) x$loglik else NA_real_,
    AIC = if (has_likelihood) stats::AIC(x) else NA_real_,
    BIC = if (has_likelihood) stats::BIC(x) else NA_real_,
    converged = x$converged, nobs = nobs(x)
  )
}
