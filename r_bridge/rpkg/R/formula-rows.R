# The rows that subset and na.action leave.

subset_rows <- function(subset, size, labels) {
  if (is.null(subset)) {
    return(seq_len(size))
  }
  rows <- if (is.logical(subset) && length(subset) == size) {
    which(as.vector(subset))
  } else if (is.numeric(subset)) {
    seq_len(size)[subset]
  } else if (is.character(subset)) {
    match(subset, labels)
  }
  if (is.null(rows) || anyNA(rows)) {
    abort(
      "subset must be TRUE or FALSE for each of the ", size, " rows, or numbers or names of rows; ",
      "got ", describe(subset), "."
    )
  }
  rows
}

# NULL where the call says what to do through `missing`.
na_action <- function(call, caller) {
  action <- eval(call[["na.action"]], caller)
  if (!is.null(call[["missing"]])) {
    if (!is.null(action)) {
      abort("na.action and missing both say what to do with missing values. Give one of them.")
    }
    return(NULL)
  }
  action <- if (is.null(action)) getOption("na.action", stats::na.fail) else action
  if (is.character(action)) get(action, caller, mode = "function") else match.fun(action)
}

# Rows that the action removes stay, with an NA, so that the others keep their places in time.
without_gaps <- function(table, weights, action) {
  if (is.null(action) || identical(action, stats::na.fail)) { # whose message names no column
    return(list(table = table))
  }
  frame <- table
  frame[["(weights)"]] <- weights
  acted <- action(frame)
  removed <- attr(acted, "na.action")
  if (!is.data.frame(acted) || nrow(acted) + length(removed) != nrow(table)) {
    abort("na.action must give a data frame, and record any rows that it removes as na.omit() does.")
  }
  if (is.null(removed)) {
    return(list(table = acted[seq_along(table)]))
  }
  table[-removed, ] <- acted[seq_along(table)]
  table[intersect(removed, which(stats::complete.cases(table))), 1L] <- NA
  list(table = table, missing = "drop", omitted = if (!inherits(removed, "exclude")) c(unname(removed)))
}

take_rows <- function(data, rows) {
  if (is.data.frame(data)) {
    return(data[rows, , drop = FALSE])
  }
  plain <- matrix(unclass(data), NROW(data), dimnames = list(row_names(data), colnames(data)))
  plain[rows, , drop = FALSE]
}
