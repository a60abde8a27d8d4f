# The user's weights for the rows, and those of a fit.

# Python refuses those that are missing, negative or all 0.
read_weights <- function(weights, x) {
  if (is.null(weights)) {
    return(NULL)
  }
  if (NCOL(weights) != 1L || length(dim(weights)) > 2L) {
    abort("weights must be one column of numbers, such as data$weight.")
  }
  labels <- if (is.null(dim(weights))) names(weights) else row_names(weights)
  if (is.data.frame(weights)) {
    weights <- weights[[1L]]
  }
  trouble <- if (is.factor(weights)) {
    "is a factor. If its labels are the weights, use as.numeric(as.character(weights))."
  } else if (inherits(weights, "integer64")) {
    "holds 64-bit integers. Convert it with as.numeric(), with the package bit64 loaded."
  } else if (!is.numeric(weights) && !is.logical(weights)) {
    c("must hold a number for each row, as data$weight does; got ", describe(weights), ".")
  } else if (length(weights) != nrow(x)) {
    c(
      "has ", length(weights), " value(s), but the table has ", nrow(x), " rows. Give one weight ",
      "for each row."
    )
  } else if (any(is.infinite(weights))) {
    c("holds an infinite value, the first in row ", which.max(is.infinite(weights)), ". Correct it.")
  } else if (is_shuffled(labels, rownames(x))) {
    c(
      "has the row names of the table in another order. Pass weights[rownames(data)] to match the ",
      "rows by name, or unname(weights) to match them by position."
    )
  }
  if (!is.null(trouble)) {
    abort("weights ", trouble)
  }
  replace(as.double(weights), is.na(weights), NaN)
}

# Other names mean nothing: a look-up such as 1 / chance[stratum] leaves those of the strata.
is_shuffled <- function(labels, rows) {
  setequal(labels, rows) && any(labels != rows)
}

weights.mcde <- function(object, ..., type = NULL) {
  warn_of_dots("weights", ...)
  fit <- check_fit(object)
  if (is.null(type)) {
    type <- if (has_verdicts(fit)) "robustness" else "prior"
  }
  if (check_choice(type, c("prior", "robustness")) == "robustness") {
    by_row(fit, "weight")
  } else if (is_weighted(fit)) {
    lined_up(fit, fit$prior_weights, "weight")
  }
}

is_weighted <- function(fit) {
  fit$effective_nobs != fit$nobs || fit$n_weightless > 0L
}
