# To and from the objects of the copula package. In between, a copula is a plain record: its
# family, dim, structure, params and flip. Python's registry says which class is which family.

DISPERSIONS <- c(unstructured = "un", exchangeable = "ex", ar1 = "ar1", toeplitz = "toep")

as_copula <- function(fit, round_df = FALSE) {
  fit <- check_fit(fit)
  check_flag(round_df)
  if (!nzchar(r_class_of(fit)) && fit$family != "tawn") {
    abort(
      "The copula package has no class for the family \"", fit$family, "\". Use as_vinecopula(), ",
      "or predict() and simulate() on the fit itself."
    )
  }
  need_package("copula")
  plain <- if (fit$family == "tawn") as_khoudraji(fit$coefficients) else as_own_class(fit, round_df)
  if (!any(fit$flip) || inherits(plain, "indepCopula")) {
    return(plain)
  }
  if (methods::is(plain, "archmCopula") || methods::is(plain, "ellipCopula")) {
    return(copula::rotCopula(plain, fit$flip))
  }
  # For some of the others, rotCopula() writes out a density that it cannot evaluate.
  methods::new("rotCopula", copula = plain, flip = fit$flip)
}

# The package's own tawnCopula is another, symmetric family.
as_khoudraji <- function(params) {
  gumbel <- copula::gumbelCopula(params[["theta"]], use.indepC = "FALSE")
  copula::khoudrajiCopula(copula2 = gumbel, shapes = unname(params[c("psi1", "psi2")]))
}

as_own_class <- function(fit, round_df) {
  make <- getExportedValue("copula", r_class_of(fit))
  takes <- names(formals(make))
  params <- unname(fit$coefficients)
  is_fixed <- names(fit$coefficients) %in% fit$fixed
  # A class with a df takes it apart from its other parameters.
  is_df <- "df" %in% takes & seq_along(params) == length(params)
  values <- params[!is_df]
  options <- list(
    dim = length(fit$columns), dispstr = DISPERSIONS[[fit$structure]], use.indepC = "TRUE",
    df = if (round_df) max(1, round(params[is_df])) else params[is_df], df.fixed = is_fixed[is_df]
  )
  if (any(is_fixed[!is_df])) {
    values <- copula::fixParam(values, is_fixed[!is_df])
  }
  tryCatch(
    do.call(make, c(if (length(params) > 0L) list(values), options[names(options) %in% takes])),
    error = function(error) {
      abort(
        "The copula package cannot make this ", r_class_of(fit), ": ", conditionMessage(error),
        ". Use predict() and simulate() on the fit itself."
      )
    }
  )
}

need_package <- function(name) {
  if (!requireNamespace(name, quietly = TRUE)) {
    abort("This needs the R package ", name, ". Install it with install.packages(\"", name, "\").")
  }
}

is_copula <- function(x) {
  inherits(x, "BiCop") || (isS4(x) && identical(attr(class(x), "package"), "copula"))
}

fitted_record <- function(fit) {
  fit <- if (inherits(fit, "mcde_fixed_vine")) readable(fit) else check_fit(fit)
  if (!is.null(fit[["vine"]])) {
    return(list(vine = fit$vine, dim = length(fit$columns)))
  }
  list(
    family = fit$family, dim = length(fit$columns), structure = fit$structure,
    params = fit$coefficients, flip = fit$flip
  )
}

copula_record <- function(object) {
  if (inherits(object, "BiCop")) {
    return(bicop_record(object))
  }
  need_package("copula")
  flip <- FALSE
  while (methods::is(object, "rotCopula")) {
    flip <- xor(flip, object@flip)
    object <- object@copula
  }
  family <- call_python("family_of", list(r_class = class(object)[1L]))
  is_elliptical <- methods::is(object, "ellipCopula")
  has_params <- methods::.hasSlot(object, "parameters")
  list(
    family = family, dim = dim(object),
    structure = if (is_elliptical) names(DISPERSIONS)[DISPERSIONS == object@dispstr],
    params = as.double(if (has_params) object@parameters), flip = rep_len(flip, dim(object)),
    is_free = if (has_params) copula::isFree(object) else logical()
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
  held <- stats::setNames(record$params, parameters_of(record)$names)[!record$is_free]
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

# The names of a record's parameters, and of those among them that shape its tails.
parameters_of <- function(record) {
  call_python("parameters", record[c("family", "dim", "structure")])
}
