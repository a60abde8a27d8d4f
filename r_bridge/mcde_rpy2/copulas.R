# A copula crosses between the languages as a description: a list of dim, params, flip (NULL unless
# rotated), and either a class of copula with any dispstr, or a code of VineCopula with the places
# of its par and par2 among the params.

is_vine <- function(spec) !is.null(spec$code)

as_copula <- function(spec) {
  make <- getExportedValue("copula", spec$class)
  takes <- names(formals(make))
  params <- spec$params
  fixed <- if (is.null(spec$fixed)) logical(length(params)) else spec$fixed
  # A class with a df takes it apart from its other parameters.
  is_df <- "df" %in% takes & seq_along(params) == length(params)
  values <- params[!is_df]
  if (!is.null(spec$dispstr) || any(fixed)) values <- copula::fixParam(values, fixed[!is_df])
  options <- list(dim = spec$dim, dispstr = spec$dispstr, df = params[is_df], df.fixed = fixed[is_df])
  plain <- do.call(make, c(if (length(values)) list(values), options[names(options) %in% takes]))
  if (is.null(spec$flip)) return(plain)
  # rotCopula would write out a formula of 2^dim terms, a constant for independence, and for
  # Plackett's copula one that it cannot evaluate.
  if (spec$dim > 6 || methods::is(plain, "indepCopula") || methods::is(plain, "plackettCopula")) {
    return(methods::new("rotCopula", copula = plain, flip = spec$flip))
  }
  copula::rotCopula(plain, spec$flip)
}

describe <- function(object) {
  if (inherits(object, "BiCop")) return(describe_bicop(object))
  if (inherits(object, "RVineMatrix")) return(describe_rvine(object))
  if (methods::is(object, "fitCopula")) return(describe(object@copula))
  if (methods::is(object, "rotCopula")) {
    spec <- describe(object@copula)
    flip <- rep_len(object@flip, spec$dim)
    spec$flip <- if (is.null(spec$flip)) flip else xor(flip, spec$flip)
    return(spec)
  }
  if (methods::is(object, "indepCopula")) return(list(independent = TRUE, dim = object@dimension))
  slot <- function(name, otherwise) {
    if (methods::.hasSlot(object, name)) as.vector(methods::slot(object, name)) else otherwise
  }
  spec <- list(class = class(object)[1], dim = slot("dimension", 2), params = slot("parameters", NA),
               dispstr = slot("dispstr", NULL))
  if (spec$class == "tCopula" && identical(spec$params[length(spec$params)], Inf)) {
    spec[c("class", "params")] <- list("normalCopula", spec$params[-length(spec$params)])
  }
  spec
}

# By default R asks for only six decimals of a trivariate t probability.
precise_cdf <- function(u, cop) {
  if (methods::is(cop, "ellipCopula") && ncol(u) <= 3 && all(u < 1)) {
    return(copula::pCopula(u, cop, algorithm = mvtnorm::TVPACK(1e-14)))
  }
  copula::pCopula(u, cop)
}

p_copula <- function(spec, u) {
  if (is_vine(spec)) return(p_vine(spec, u))
  if (spec$class %in% c("galambosCopula", "huslerReissCopula")) {
    return(p_pair(spec, u, function(v) copula::pCopula(v, as_copula(plain(spec)))))
  }
  if (!is.null(spec$flip) && spec$dim > 16) {
    stop("R sums 2^dim terms for a rotated CDF, which takes too long above 16 dimensions.")
  }
  with_seed(1, precise_cdf(u, as_copula(spec)))
}

d_copula <- function(spec, u, log) {
  if (is_vine(spec)) d_vine(spec, u, log) else copula::dCopula(u, as_copula(spec), log = log)
}

r_copula <- function(spec, size, seed) {
  with_seed(seed, if (is_vine(spec)) r_vine(spec, size) else copula::rCopula(size, as_copula(spec)))
}

c_copula <- function(spec, u, inverse) {
  if (is_vine(spec)) return(c_vine(spec, u, inverse))
  copula::cCopula(u, as_copula(spec), inverse = inverse)
}

p_kendall <- function(spec, t) {
  cop <- as_copula(spec)
  copula::pK(t, copula::setTheta(copula::getAcop(cop), spec$params), d = spec$dim)
}

pobs <- function(x, ties) copula::pobs(x, ties.method = ties)

empirical_copula <- function(x, u) copula::C.n(u, x)

# pCopula calls the same routines, but drops their error bounds.
mvtnorm_cdf <- function(u, corr, df, max_points) {
  one <- function(point) {
    kept <- point < 1
    if (min(point) == 0 || sum(kept) < 2) return(c(min(point), 0))
    upper <- stats::qt(point[kept], df)
    is_exact <- sum(kept) <= 3
    if (df != round(df)) {
      if (!is_exact) stop("Above three dimensions R needs a whole df. Round it.")
      return(normal_mixture(upper, corr[kept, kept], df))
    }
    rule <- if (is_exact) mvtnorm::TVPACK(1e-14) else mvtnorm::GenzBretz(max_points, abseps = 0)
    p <- mvtnorm::pmvt(upper = upper, corr = corr[kept, kept], df = if (is.finite(df)) df else 0,
                       algorithm = rule)
    c(p, max(attr(p, "error"), 1e-14, na.rm = TRUE))
  }
  with_seed(1, apply(u, 1, one))
}

# A t vector is a normal one over sqrt(w / df), for a chi-squared w. This integrates over log w.
normal_mixture <- function(upper, corr, df) {
  given <- function(w) {
    limits <- pmin(pmax(upper * sqrt(w / df), -40), 40)
    normal <- mvtnorm::pmvnorm(upper = limits, corr = corr, algorithm = mvtnorm::TVPACK(1e-14))
    normal * stats::dchisq(w, df) * w
  }
  ends <- log(c(stats::qchisq(1e-15, df), stats::qchisq(1e-15, df, lower.tail = FALSE)))
  found <- stats::integrate(function(z) vapply(exp(z), given, 0), ends[1], ends[2], rel.tol = 1e-11)
  c(found$value, found$abs.error + 1e-14)
}
