# The estimators, and the plain R object that holds a fit.

# Saved fits must open in every later release. A change to the fields raises this number, and
# adds an upgrade to check_fit() and a file to tests/testthat/fixtures.
FIT_FORMAT <- 1L

mcde <- function(data, family, divergence = "beta", power = NULL, rotation = NULL,
                 structure = NULL, fixed = NULL, pairwise = FALSE, leave_one_out = FALSE,
                 missing = "raise", maxiter = 200) {
  fit_model(
    match.call(), data, family,
    estimator = "MCDE", divergence = divergence, power = power, rotation = rotation,
    structure = structure, fixed = fixed, pairwise = pairwise, leave_one_out = leave_one_out,
    missing = missing, maxiter = maxiter
  )
}

pseudo_mle <- function(data, family, rotation = NULL, structure = NULL, fixed = NULL,
                       pairwise = FALSE, missing = "raise", maxiter = 200) {
  fit_model(
    match.call(), data, family,
    estimator = "PseudoMLE", rotation = rotation, structure = structure, fixed = fixed,
    pairwise = pairwise, missing = missing, maxiter = maxiter
  )
}

fit_model <- function(call, data, family, ..., missing) {
  x <- read_data(data, missing)
  arguments <- model_arguments(x, family, list(missing = missing, ...))
  new_fit(call_python("fit", arguments), call, rownames(x))
}

# The data, the family and the options as Python takes them. NULL leaves an option at its default.
model_arguments <- function(x, family, options) {
  options <- given_options(options)
  if (is_copula(family)) {
    options <- with_copula_options(options, family, ncol(x))
  } else {
    options["family"] <- list(family)
  }
  c(list(data = pack_matrix(x)), options)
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

new_fit <- function(record, call, row_names = NULL) {
  structure(
    c(list(format = FIT_FORMAT, call = call), record, list(row_names = row_names)),
    class = "mcde"
  )
}

check_fit <- function(fit) {
  if (!inherits(fit, "mcde")) {
    abort("Expected a fit from mcde() or pseudo_mle(); got ", describe(fit), ".")
  }
  if (!isTRUE(fit$format <= FIT_FORMAT)) {
    abort(
      "This fit has format ", format(fit$format), ", but this release of the R package mcde ",
      "reads formats up to ", FIT_FORMAT, ". Upgrade the package."
    )
  }
  fit
}

write_mcde <- function(fit, file, remove_data = FALSE) {
  path <- path.expand(check_string(file))
  call_python("save", list(fit = check_fit(fit), path = path, remove_data = remove_data))
  invisible(fit)
}

read_mcde <- function(file) {
  new_fit(call_python("load", list(path = path.expand(check_string(file)))), NULL)
}
