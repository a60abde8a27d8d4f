# The functions of copulas.R for a family that only VineCopula has.

# Rotations are made here, because VineCopula's own differ from family to family.
flips <- function(spec) if (is.null(spec$flip)) c(FALSE, FALSE) else spec$flip

flipped <- function(u, spec) {
  u[, flips(spec)] <- 1 - u[, flips(spec)]
  u
}

vine <- function(f, spec, ...) {
  f(..., family = spec$code, par = spec$params[1], par2 = c(spec$params, 0)[2])
}

p_vine <- function(spec, u) {
  v <- flipped(u, spec)
  p <- pmin(v[, 1], v[, 2]) # on the faces, which VineCopula would move inwards
  inside <- p > 0 & pmax(v[, 1], v[, 2]) < 1
  if (any(inside)) p[inside] <- vine(VineCopula::BiCopCDF, spec, v[inside, 1], v[inside, 2])
  if (flips(spec)[1]) p <- v[, 2] - p
  if (flips(spec)[2]) p <- u[, 1] - p
  p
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

# The codes 1 to 10 gain 10 for each step down this list; one flip also negates the parameters.
VINE_FLIPS <- list(c(FALSE, FALSE), c(TRUE, TRUE), c(TRUE, FALSE), c(FALSE, TRUE))

as_bicop <- function(spec) {
  turn <- Position(function(flip) all(flip == flips(spec)), VINE_FLIPS) - 1
  if (turn > 0 && spec$code > 10) stop("This family cannot be rotated on its way to VineCopula.")
  spec$code <- spec$code + 10 * turn
  if (turn > 1) spec$params <- -spec$params
  vine(VineCopula::BiCop, spec)
}

describe_bicop <- function(object) {
  code <- object$family
  if (length(code) != 1) stop("The BiCop holds several copulas. Give one.")
  if (code == 0) return(list(independent = TRUE, dim = 2))
  turn <- if (code <= 40) (code - 1) %/% 10 else 0
  params <- c(object$par, object$par2)[seq_len(object$npars)]
  list(code = code - 10 * turn, dim = 2, params = if (turn > 1) -params else params,
       flip = if (turn > 0) VINE_FLIPS[[turn + 1]])
}
