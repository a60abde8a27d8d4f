# A copula crosses between the languages as a description: a list of family, dim, params (the
# correlations and then df, for the t), dispstr, flip (NULL unless rotated) and, for a fit, fixed.

as_copula <- function(spec) {
  params <- spec$params
  fixed <- if (is.null(spec$fixed)) logical(length(params)) else spec$fixed
  last <- length(params)
  plain <- switch(spec$family,
    gaussian = copula::normalCopula(copula::fixParam(params, fixed), spec$dim, spec$dispstr),
    t = copula::tCopula(copula::fixParam(params[-last], fixed[-last]), spec$dim, spec$dispstr,
                        df = params[last], df.fixed = fixed[last]),
    copula::archmCopula(spec$family, params, spec$dim)
  )
  if (is.null(spec$flip)) return(plain)
  # rotCopula would write out a formula of 2^dim terms, or a constant for independence.
  if (spec$dim > 6 || methods::is(plain, "indepCopula")) {
    return(methods::new("rotCopula", copula = plain, flip = spec$flip))
  }
  copula::rotCopula(plain, spec$flip)
}

describe <- function(object) {
  if (methods::is(object, "fitCopula")) return(describe(object@copula))
  if (methods::is(object, "rotCopula")) {
    spec <- describe(object@copula)
    flip <- rep_len(object@flip, spec$dim)
    spec$flip <- if (is.null(spec$flip)) flip else xor(flip, spec$flip)
    return(spec)
  }
  if (methods::is(object, "indepCopula")) {
    return(list(family = "clayton", dim = object@dimension, params = 0))
  }
  families <- c(claytonCopula = "clayton", gumbelCopula = "gumbel", frankCopula = "frank",
                joeCopula = "joe", normalCopula = "gaussian", tCopula = "t")
  family <- unname(families[class(object)[1]])
  if (is.na(family)) {
    stop("mcde has no copula like R's ", class(object)[1], ". Use one of ",
         toString(names(families)), ", or a rotCopula of one.")
  }
  if (anyNA(object@parameters)) stop("The R copula has a parameter that is NA. Set or fit it.")
  list(family = family, dim = object@dimension, params = as.vector(object@parameters),
       dispstr = if (methods::is(object, "ellipCopula")) object@dispstr)
}

# By default R asks for only six decimals of a trivariate t probability.
precise_cdf <- function(u, cop) {
  if (methods::is(cop, "ellipCopula") && ncol(u) <= 3 && all(u < 1)) {
    return(copula::pCopula(u, cop, algorithm = mvtnorm::TVPACK(1e-14)))
  }
  copula::pCopula(u, cop)
}

p_copula <- function(spec, u) {
  if (!is.null(spec$flip) && spec$dim > 16) {
    stop("R sums 2^dim terms for a rotated CDF, which takes too long above 16 dimensions.")
  }
  with_seed(1, precise_cdf(u, as_copula(spec)))
}

d_copula <- function(spec, u, log) copula::dCopula(u, as_copula(spec), log = log)

r_copula <- function(spec, size, seed) with_seed(seed, copula::rCopula(size, as_copula(spec)))

c_copula <- function(spec, u, inverse) copula::cCopula(u, as_copula(spec), inverse = inverse)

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
