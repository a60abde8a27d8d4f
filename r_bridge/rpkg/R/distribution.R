# Draws, probabilities and densities of a fitted copula, and its distance from another.

simulate.mcde <- function(object, nsim = 1, seed = NULL, ..., given = NULL, quasi = FALSE) {
  warn_of_dots("simulate", ...)
  draws <- call_python("simulate", list(
    copula = fitted_record(object), size = check_nsim(nsim), quasi = check_flag(quasi),
    given = given_places(given, object$columns), rng = seed_for_python(seed)
  ))
  structure(draws, dimnames = list(NULL, object$columns))
}

# Pairs of a column's place, from 0, and its value or range.
given_places <- function(given, columns) {
  given <- as.list(check_columns(given, columns, "given"))
  read <- function(value, column) {
    is_valid <- is.numeric(value) && length(value) %in% 1:2 && !anyNA(value) &&
      all(value >= 0 & value <= 1) && !is.unsorted(value, strictly = TRUE)
    if (!is_valid) {
      abort(
        "given$", column, " must be a value between 0 and 1, or a range such as c(0.9, 1); got ",
        describe(value), ". For the scale of the data, use joint()."
      )
    }
    list(match(column, columns) - 1L, value)
  }
  unname(Map(read, given, names(given)))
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

PREDICTIONS <- c(
  cdf = "cdf", density = "pdf", survival = "sf", rosenblatt = "rosenblatt",
  inverse_rosenblatt = "inverse_rosenblatt", conditional_cdf = "conditional_cdf",
  conditional_quantile = "conditional_ppf"
)

predict.mcde <- function(object, newdata, type = "cdf", log = FALSE, ..., given = NULL,
                         return_error = FALSE) {
  warn_of_dots("predict", ...)
  record <- fitted_record(object)
  type <- check_choice(type, names(PREDICTIONS))
  has_own_log <- check_flag(log) && type %in% c("cdf", "density")
  options <- list(method = paste0(if (has_own_log) "log", PREDICTIONS[[type]]))
  options$given <- known_column(given, type, object$columns)
  if (check_flag(return_error)) {
    if (is.null(record$vine) || options$method != "cdf") {
      abort("return_error is for the distribution function of a vine, without log.")
    }
    options$return_error <- TRUE
  }
  values <- if (missing(newdata)) {
    if (!inherits(object, "mcde")) abort("This vine has no rows of its own. Give newdata.")
    do.call(of_rows, c(list(object, "evaluate"), options))
  } else {
    u <- unit_points(object, newdata)
    found <- call_python("evaluate", c(list(copula = record, u = pack_matrix(u)), options))
    labelled(found, rownames(u), object$columns)
  }
  if (return_error) {
    colnames(values) <- c("value", "error")
  }
  if (log && !has_own_log) log(values) else values
}

# Its place, from 0.
known_column <- function(given, type, columns) {
  if (is.null(given)) {
    return(NULL)
  }
  if (!startsWith(type, "conditional")) {
    abort("given is for the types 'conditional_cdf' and 'conditional_quantile'.")
  }
  options <- if (is.numeric(given)) seq_along(columns) else columns
  match(check_choice(given, options), options) - 1L
}

unit_points <- function(fit, newdata) {
  table <- if (is.vector(newdata, "numeric")) t(newdata) else newdata
  columns <- if (anyDuplicated(fit$columns)) {
    split_columns(table, "newdata")
  } else {
    own_columns(table, fit$columns, "newdata")
  }
  if (length(columns) != length(fit$columns)) {
    abort(
      "newdata must have ", length(fit$columns), " columns, as the data had; got ", length(columns), "."
    )
  }
  has_names <- function(labels) any(labels != sprintf("x%d", seq_along(labels)))
  is_stray <- names(columns) != fit$columns
  if (any(is_stray) && has_names(names(columns)) &&
    (has_names(fit$columns) || any(names(columns)[is_stray] %in% fit$columns))) {
    caution(
      "newdata has the columns ", toString(names(columns), width = 200), ", but the fit has ",
      toString(fit$columns, width = 200), ". They were matched by position. Correct the names, or ",
      "remove them."
    )
  }
  u <- as_positions(columns, list(), "newdata", "raise")
  rownames(u) <- row_names(table)
  u
}

copula_divergence <- function(first, second, divergence = "beta", power = NULL, n_points = 2^15) {
  found <- call_python("divergence", list(
    first = copula_or_data(first, "first"), second = copula_or_data(second, "second"),
    divergence = divergence, power = power, n_points = n_points
  ))
  c(value = found$value, error = found$error)
}

copula_or_data <- function(x, name) {
  if (inherits(x, c("mcde", "mcde_fixed_vine"))) {
    return(fitted_record(x))
  }
  if (inherits(x, "RVineMatrix")) {
    return(fitted_record(as_vine(x)))
  }
  if (!is_copula(x)) {
    return(pack_matrix(read_data(x, name = name)))
  }
  record <- copula_record(x)
  if (anyNA(record$params)) {
    abort(name, " is a copula with a parameter that is NA. Give it every parameter.")
  }
  record
}
