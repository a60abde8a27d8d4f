# The functions of copulas.R for a family that only VineCopula has.

# Rotations are made here, because VineCopula's own differ from family to family.
flips <- function(spec) if (is.null(spec$flip)) c(FALSE, FALSE) else spec$flip

flipped <- function(u, spec) {
  u[, flips(spec)] <- 1 - u[, flips(spec)]
  u
}

vine <- function(f, spec, ...) {
  params <- c(spec$params[spec$places], 0)
  f(..., family = spec$code, par = params[1], par2 = params[2])
}

p_pair <- function(spec, u, cdf) {
  v <- flipped(u, spec)
  p <- pmin(v[, 1], v[, 2]) # on the faces, which R would move inwards or give as NaN
  inside <- p > 0 & pmax(v[, 1], v[, 2]) < 1
  if (any(inside)) p[inside] <- cdf(v[inside, , drop = FALSE])
  if (flips(spec)[1]) p <- v[, 2] - p
  if (flips(spec)[2]) p <- u[, 1] - p
  p
}

p_vine <- function(spec, u) {
  p_pair(spec, u, function(v) vine(VineCopula::BiCopCDF, spec, v[, 1], v[, 2]))
}

# VineCopula silently moves any other point to this distance from the faces.
interior <- function(u) {
  if (any(u < 1e-12 | u > 1 - 1e-12)) stop("VineCopula needs points at least 1e-12 from 0 and 1.")
  u
}

d_vine <- function(spec, u, log) {
  v <- flipped(interior(u), spec)
  density <- vine(VineCopula::BiCopPDF, spec, v[, 1], v[, 2])
  # These stand in for an underflow and an overflow.
  density[density <= .Machine$double.xmin | density >= .Machine$double.xmax] <- NaN
  if (log) base::log(density) else density
}

r_vine <- function(spec, size) flipped(matrix(vine(VineCopula::BiCopSim, spec, size), size), spec)

# As cCopula does, this leaves a flipped second coordinate of the transform flipped.
c_vine <- function(spec, u, inverse) {
  v <- flipped(interior(u), spec)
  if (!inverse) return(cbind(u[, 1], vine(VineCopula::BiCopHfunc1, spec, v[, 1], v[, 2])))
  flipped(cbind(v[, 1], vine(VineCopula::BiCopHinv1, spec, v[, 1], u[, 2])), spec)
}

as_bicop <- function(code, par, par2) VineCopula::BiCop(code, par, par2)

describe_bicop <- function(object) {
  if (length(object$family) != 1) stop("The BiCop holds several copulas. Give one.")
  list(bicop = c(object$family, object$par, object$par2))
}

as_rvine <- function(parts) do.call(VineCopula::RVineMatrix, parts)

describe_rvine <- function(object) {
  parts <- unclass(object)[c("Matrix", "family", "par", "par2")]
  list(rvine = c(parts, list(names = as.character(object$names))))
}
