# The recommended analysis, and the estimators.

fit_copula <- function(data, family = "auto", ..., rotation = NULL, structure = NULL, fixed = NULL,
                       pairwise = FALSE, truncation = NULL, screen = TRUE, ties = "auto",
                       missing = "raise", weights = NULL, margins = "ranks", cov_type = "auto",
                       cov_kwds = NULL, n_jobs = 1, progress = interactive(), formula = NULL,
                       subset = NULL, na.action = NULL) {
  if (!is.null(fit <- through_formula())) {
    return(fit)
  }
  check_no_dots("fit_copula", ...)
  x <- read_data(data, missing, weights = weights)
  fit_table("fit_copula", match.call(), x, cov_kwds, model_arguments(x, family, list(
    rotation = rotation, structure = structure, fixed = fixed, pairwise = pairwise,
    truncation = truncation, screen = screen, ties = ties, missing = missing, margins = margins,
    cov_type = cov_type, rng = draw_seed(), n_jobs = n_jobs, progress = progress
  )))
}

# Options after the dots need their full names, so `cov =` and `ma =` stay unambiguous.
mcde <- function(data, family, divergence = "beta", power = NULL, rotation = NULL,
                 structure = NULL, fixed = NULL, pairwise = FALSE, leave_one_out = FALSE,
                 missing = "raise", maxiter = 200, cov_type = "rank", solver = "scoring", ...,
                 quadrants = "lower", cov_kwds = NULL, weights = NULL, margins = "ranks",
                 formula = NULL, subset = NULL, na.action = NULL) {
  if (!is.null(fit <- through_formula())) {
    return(fit)
  }
  check_no_dots("mcde", ...)
  # A deterministic fit leaves R's generator alone.
  rng <- if (identical(tolower(check_string(solver)), "sgd")) draw_seed()
  fit_model(
    match.call(), data, family,
    estimator = "MCDE", divergence = divergence, power = power, rotation = rotation,
    structure = structure, fixed = fixed, pairwise = pairwise, leave_one_out = leave_one_out,
    quadrants = quadrants, missing = missing, maxiter = maxiter, cov_type = cov_type,
    cov_kwds = cov_kwds, solver = solver, rng = rng, weights = weights, margins = margins
  )
}

pseudo_mle <- function(data, family, rotation = NULL, structure = NULL, fixed = NULL,
                       pairwise = FALSE, missing = "raise", maxiter = 200, cov_type = "rank",
                       cov_kwds = NULL, ..., ties = "average", weights = NULL, margins = "ranks",
                       formula = NULL, subset = NULL, na.action = NULL) {
  if (!is.null(fit <- through_formula())) {
    return(fit)
  }
  check_no_dots("pseudo_mle", ...)
  fit_model(
    match.call(), data, family,
    estimator = "PseudoMLE", rotation = rotation, structure = structure, fixed = fixed,
    pairwise = pairwise, missing = missing, maxiter = maxiter, cov_type = cov_type,
    cov_kwds = cov_kwds, ties = ties, weights = weights, margins = margins
  )
}

fit_model <- function(call, data, family, ..., missing, cov_kwds, weights) {
  x <- read_data(data, missing, weights = weights)
  fit_table("fit", call, x, cov_kwds, model_arguments(x, family, list(missing = missing, ...)))
}

fit_table <- function(task, call, x, cov_kwds, arguments) {
  rows <- rows_of(x)
  arguments$cov_kwds <- read_cov_kwds(cov_kwds, nrow(x) - length(rows$dropped_rows), rows$dropped_rows)
  new_fit(call_python(task, arguments), call, rows)
}

# The data, the family and the options as Python takes them. NULL leaves an option at its default.
model_arguments <- function(x, family, options) {
  options <- given_options(options)
  if (is_copula(family)) {
    options <- with_copula_options(options, family, ncol(x))
  } else if (is.character(family) || is.factor(family)) {
    options$family <- family
  } else {
    abort(
      "family must be a name, such as \"clayton\", or a copula, such as claytonCopula(); got ",
      describe(family), ".", if (inherits(family, "RVineMatrix")) " For a vine, use select_vine()."
    )
  }
  c(table_arguments(x), options)
}

given_options <- function(options) {
  if (!is_named(options)) {
    abort("Each further option must be given once and by name, as in pairwise = TRUE.")
  }
  if (!is_named(options[["fixed"]])) {
    abort("fixed must name each of its values once, as c(df = 4) does.")
  }
  options$fixed <- if (length(options[["fixed"]]) > 0L) as.list(options[["fixed"]])
  Filter(Negate(is.null), options)
}

is_named <- function(x) {
  length(setdiff(names(x), c("", NA))) == length(x)
}
