# To and from the objects of the copula package. In between, a copula is a plain record: its
# family, dim, structure, params and flip.

FAMILY_CLASSES <- c(
  clayton = "claytonCopula", gumbel = "gumbelCopula", frank = "frankCopula", joe = "joeCopula",
  gaussian = "normalCopula", t = "tCopula"
)
DISPERSIONS <- c(unstructured = "un", exchangeable = "ex", ar1 = "ar1", toeplitz = "toep")

as_copula <- function(fit, round_df = FALSE) {
  fit <- check_fit(fit)
  check_flag(round_df)
  need_copula()
  params <- unname(fit$coefficients)
  is_fixed <- names(fit$coefficients) %in% fit$fixed
  held <- function(places) {
    values <- params[places]
    if (any(is_fixed[places])) copula::fixParam(values, is_fixed[places]) else values
  }
  dim <- length(fit$columns)
  last <- length(params)
  dispstr <- DISPERSIONS[[fit$structure]]
  plain <- switch(fit$family,
    gaussian = copula::normalCopula(held(seq_len(last)), dim, dispstr),
    t = copula::tCopula(
      held(-last), dim, dispstr,
      df = if (round_df) max(1, round(params[last])) else params[last], df.fixed = is_fixed[last]
    ),
    getExportedValue("copula", FAMILY_CLASSES[[fit$family]])(held(1L), dim, use.indepC = "TRUE")
  )
  is_rotated <- any(fit$flip) && !inherits(plain, "indepCopula")
  if (is_rotated) copula::rotCopula(plain, fit$flip) else plain
}

need_copula <- function() {
  if (!requireNamespace("copula", quietly = TRUE)) {
    abort("This needs the R package copula. Install it with install.packages(\"copula\").")
  }
}

is_copula <- function(x) {
  isS4(x) && identical(attr(class(x), "package"), "copula")
}

fitted_record <- function(fit) {
  fit <- check_fit(fit)
  list(
    family = fit$family, dim = length(fit$columns), structure = fit$structure,
    params = fit$coefficients, flip = fit$flip
  )
}

copula_record <- function(object) {
  need_copula()
  flip <- FALSE
  while (methods::is(object, "rotCopula")) {
    flip <- xor(flip, object@flip)
    object <- object@copula
  }
  family <- names(FAMILY_CLASSES)[FAMILY_CLASSES == class(object)]
  if (length(family) == 0L) {
    abort(
      "mcde has no family for the class ", class(object), ". Use one of ",
      toString(FAMILY_CLASSES), ", or a rotCopula of one."
    )
  }
  is_elliptical <- methods::is(object, "ellipCopula")
  list(
    family = family, dim = dim(object),
    structure = if (is_elliptical) names(DISPERSIONS)[DISPERSIONS == object@dispstr],
    params = as.double(object@parameters), flip = rep_len(flip, dim(object)),
    is_free = copula::isFree(object)
  )
}

# The options that a copula object brings, joined with those given beside it.
with_copula_options <- function(options, object, dim) {
  record <- copula_record(object)
  if (record$dim != dim) {
    abort(
      "The copula has dimension ", record$dim, ", but data has ", dim, " column(s). ",
      "Make the copula with dim = ", dim, ", or choose other columns."
    )
  }
  options$family <- record$family
  if (any(record$flip)) {
    options$rotation <- agreed("rotation", options$rotation, rotation_of(record$flip))
  }
  if (!is.null(record$structure) && dim > 2L) {
    short <- DISPERSIONS[[record$structure]]
    options$structure <- agreed("structure", options$structure, record$structure, short)
  }
  held <- stats::setNames(record$params, parameter_names(record))[!record$is_free]
  for (name in names(held)) {
    options$fixed[name] <- list(agreed(name, options$fixed[[name]], held[[name]]))
  }
  options
}

agreed <- function(name, given, brought, alias = NULL) {
  if (!is.null(given) && !isTRUE(tolower(given) %in% c(brought, alias))) {
    abort(
      "The copula object sets ", name, " to ", describe(brought), ", but the call sets it to ",
      describe(given), ". Give it in one place."
    )
  }
  brought
}

rotation_of <- function(flip) {
  if (all(flip)) {
    return(180)
  }
  if (sum(flip) > 1L || which(flip) > 2L) {
    abort(
      "A rotation flips the first column, the second or all; the copula flips column(s) ",
      toString(which(flip)), ". Negate those columns of data, and fit the unrotated copula."
    )
  }
  c(90, 270)[which(flip)]
}

parameter_names <- function(record) {
  if (is.null(record$structure)) {
    return("theta")
  }
  pairs <- utils::combn(record$dim, 2L)
  rho <- switch(if (record$dim == 2L) "exchangeable" else record$structure,
    unstructured = sprintf("rho_%d_%d", pairs[1L, ], pairs[2L, ]),
    toeplitz = sprintf("rho_%d", seq_len(record$dim - 1L)),
    "rho"
  )
  c(rho, if (record$family == "t") "df")
}
