# Any R table, reduced to a matrix of doubles with NaN for every kind of NA.

check_data <- function(data, missing = "raise") {
  x <- read_data(data, missing)
  found <- call_python("check_data", list(data = pack_table(x), missing = missing))
  found$message <- in_r_terms(found$message)
  found
}

# The values stay as they are, because Python looks for mistakes in them before it ranks them.
read_data <- function(data, missing = "raise", name = "data", weights = NULL) {
  missing <- check_choice(missing, c("raise", "drop"))
  columns <- split_columns(data, name)
  x <- matrix(
    as.double(unlist(Map(read_column, columns, names(columns)), use.names = FALSE)),
    NROW(data), length(columns),
    dimnames = list(row_names(data), names(columns))
  )
  weights <- read_weights(weights, x)
  gaps <- is.na(x)
  gaps[which(weights == 0), ] <- FALSE
  if (any(gaps) && missing == "raise") {
    column <- which(colSums(gaps) > 0)[1L]
    rows <- which(gaps[, column])
    abort(
      "Column '", colnames(x)[column], "' has ", length(rows), " missing value(s), the first in ",
      "row ", rows[1L], ". Fill them in, or ",
      if (name == "data") "pass missing='drop' to ", "leave those rows out."
    )
  }
  structure(
    replace(x, is.na(x), NaN),
    is_factor = vapply(columns, is.factor, NA), weights = weights, frame = attr(data, "mcde_frame")
  )
}

table_arguments <- function(x) {
  weights <- attr(x, "weights")
  list(data = pack_table(x), weights = if (!is.null(weights)) pack_vector(weights))
}

# What R alone knows of the rows of a fit.
rows_of <- function(x) {
  is_dropped <- replace(!stats::complete.cases(x), which(attr(x, "weights") == 0), TRUE)
  list(row_names = rownames(x), dropped_rows = which(is_dropped), frame = attr(x, "frame"))
}

split_columns <- function(data, name) {
  if (is.data.frame(data)) {
    columns <- c(data)
  } else if (is.atomic(data) && !is.null(data) && length(dim(data)) <= 2L) {
    plain <- as.matrix(unclass(data)) # time series classes subset in their own ways
    columns <- lapply(seq_len(ncol(plain)), function(j) plain[, j])
    names(columns) <- colnames(plain)
  } else {
    abort(
      name, " must be a matrix, a data frame or a time series; got ", describe(data), ".",
      if (is_copula(data)) " The data come first, and the copula second.",
      if (inherits(data, "formula")) " Only the functions that fit take a formula."
    )
  }
  labels <- sprintf("x%d", seq_along(columns))
  named <- which(!is.na(names(columns)) & nzchar(names(columns)))
  stats::setNames(columns, replace(labels, named, names(columns)[named]))
}

row_names <- function(data) {
  if (inherits(data, "zoo")) {
    return(time_labels(data))
  }
  if (!is.null(attr(data, "mcde_frame"))) {
    return(attr(data, "mcde_labels"))
  }
  if (is.atomic(data) && is.null(dim(data))) {
    return(names(data))
  }
  if (!is.data.frame(data) || .row_names_info(data) > 0L) rownames(data)
}

# Read from the attributes, since a series from readRDS() comes without its package's methods.
time_labels <- function(series) {
  times <- attr(series, "index")
  kind <- class(times)[1L]
  if (inherits(series, "xts")) { # it keeps seconds, whatever the class of its times
    kind <- c(attr(times, "tclass"), attr(series, ".indexCLASS"), "POSIXct")[1L]
    times <- .POSIXct(as.double(times), if (kind == "POSIXct") attr(times, "tzone") else "UTC")
  } else if (kind %in% c("yearmon", "yearqtr")) {
    month <- round(12 * unclass(times))
    times <- ISOdate(month %/% 12, month %% 12 + 1, 1)
  }
  switch(kind,
    Date = format(times, "%Y-%m-%d"),
    yearmon = format(times, "%b %Y"),
    yearqtr = paste(format(times, "%Y"), quarters(times)),
    if (is.object(times)) format(times) else as.character(times)
  )
}

read_column <- function(values, name) {
  trouble <- if (NCOL(values) != 1L || is.list(values)) {
    "holds a matrix or a list. Give each variable a column of its own."
  } else if (all(is.na(values)) && length(values) > 0L) {
    "has only missing values. Drop the column."
  } else if (inherits(values, c("Date", "POSIXt"))) {
    "holds dates or times. Drop the column, or make it the row names."
  } else if (inherits(values, "integer64")) {
    "holds 64-bit integers. Convert it with as.numeric(), with the package bit64 loaded."
  } else if (is.factor(values) && !is.ordered(values)) {
    "is a factor with no order. Drop the column, or order it with ordered(..., levels = )."
  } else if (is.character(values)) {
    c(
      "holds text, such as '", substr(values[!is.na(values)][1L], 1L, 40L), "'. Drop the column, ",
      "convert it to numbers, or make it an ordered factor."
    )
  } else if (!typeof(values) %in% c("double", "integer", "logical")) {
    c("holds ", typeof(values), " values. Convert it to real numbers.")
  }
  if (!is.null(trouble)) {
    abort("Column '", name, "' ", trouble)
  }
  # A level that is NA has a code like any other.
  replace(as.double(values), if (is.factor(values)) is.na(as.character(values)), NA)
}
