# Draws, probabilities and densities of a fitted copula, and its distance from another.

simulate.mcde <- function(object, nsim = 1, seed = NULL, ...) {
  chkDots(...)
  check_nsim(nsim)
  rng <- seed_for_python(seed)
  draws <- call_python("simulate", list(copula = fitted_record(object), size = nsim, rng = rng))
  structure(draws, dimnames = list(NULL, object$columns))
}

check_nsim <- function(nsim) {
  if (!is.numeric(nsim) || length(nsim) != 1L || !isTRUE(nsim >= 0 && nsim %% 1 == 0)) {
    abort("nsim must be a whole number of rows; got ", describe(nsim), ".")
  }
  nsim
}

seed_for_python <- function(seed) {
  if (is.null(seed)) draw_seed() else with_seed(seed, draw_seed())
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
    abort(
      "newdata must have ", length(object$columns), " columns, as the data had; got ", ncol(u), "."
    )
  }
  if (!anyDuplicated(colnames(u)) && setequal(colnames(u), object$columns)) {
    u <- u[, object$columns, drop = FALSE]
  }
  arguments <- list(copula = fitted_record(object), method = method, u = pack_matrix(u))
  stats::setNames(call_python("evaluate", arguments), rownames(u))
}

copula_divergence <- function(first, second, divergence = "beta", power = NULL, n_points = 2^15) {
  found <- call_python("divergence", list(
    first = copula_or_data(first, "first"), second = copula_or_data(second, "second"),
    divergence = divergence, power = power, n_points = n_points
  ))
  c(value = found$value, error = found$error)
}

copula_or_data <- function(x, name) {
  if (inherits(x, "mcde")) {
    return(fitted_record(x))
  }
  if (!is_copula(x)) {
    return(pack_matrix(read_data(x, name = name)))
  }
  if (inherits(x, "indepCopula")) {
    return(list(dim = dim(x)))
  }
  record <- copula_record(x)
  if (anyNA(record$params)) {
    abort(name, " is a copula with a parameter that is NA. Give it every parameter.")
  }
  record
}
