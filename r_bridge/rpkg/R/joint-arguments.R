# Margins, tables and thresholds as Python takes them. An ordered level is its position, from 0.

read_margins <- function(margins, columns) {
  if (is_one_margin(margins)) {
    margins <- rep(list(margins), length(columns))
  } else if (!is.list(margins) && !is.character(margins)) {
    abort_margin(margins)
  }
  if (is.null(names(margins))) {
    if (length(margins) != length(columns)) {
      abort(
        "margins has ", length(margins), " entries for ", length(columns), " columns. Name them by ",
        "column, or give one for each."
      )
    }
    names(margins) <- columns
  }
  check_columns(margins, columns, "margins")
  unname(Map(read_margin, margins, names(margins)))
}

# "t" or list("t", df = 4), as opposed to several margins.
is_one_margin <- function(x) {
  is_unnamed <- if (is.null(names(x))) rep(TRUE, length(x)) else names(x) == ""
  (is.list(x) || is.character(x)) && identical(which(is_unnamed), 1L) &&
    is.character(x[[1L]]) && length(x[[1L]]) == 1L && !is.na(x[[1L]])
}

read_margin <- function(margin, column) {
  held <- if (is_one_margin(margin)) as.list(margin[-1L]) else abort_margin(margin)
  is_number <- function(x) length(x) == 1L && (is.numeric(x) || identical(x, NA))
  if (!is_named(held) || !all(vapply(held, is_number, NA))) {
    abort_margin(margin)
  }
  held <- lapply(held, function(x) if (!is.na(x)) x)
  list(column = column, name = margin[[1L]], held = if (length(held) > 0L) held)
}

abort_margin <- function(margin) {
  abort(
    "A margin is a name, such as \"gev\", or a list of a name and a number for each fixed ",
    "parameter, such as list(\"t\", df = 4); got ", substr(deparse1(margin), 1L, 60L), "."
  )
}

check_columns <- function(x, columns, name) {
  if (!is_named(x) || !(is.null(x) || is.list(x) || is.atomic(x))) {
    abort(
      name, " must name each of its columns once, as in ", name, " = list(",
      deparse(as.name(columns[1L]), backtick = TRUE), " = ...); got ", describe(x), "."
    )
  }
  unknown <- setdiff(names(x), columns)
  if (length(unknown) > 0L) {
    abort(
      name, " names '", unknown[1L], "', but the columns are ", toString(columns, width = 200), "."
    )
  }
  x
}

# Pairs of a column and its value. Only `given` takes ranges.
by_column <- function(joint, entries, name) {
  if (inherits(entries, "mcde_answer")) {
    entries <- entries$value
  }
  entries <- as.list(check_columns(entries, check_joint(joint)$columns, name))
  read <- function(value, column) {
    label <- paste0(name, "$", column)
    if (inherits(value, "mcde_answer")) {
      value <- value$value
    }
    if (!is.atomic(value) || !length(value) %in% c(1L, if (name == "given") 2L) || anyNA(value)) {
      abort(
        label, " must be one value",
        if (name == "given") ", or a range c(low, high) with -Inf or Inf for an open end",
        "; got ", describe(value), "."
      )
    }
    levels <- joint$levels[[column]]
    if (is.null(levels) && !is.numeric(value) && !is.logical(value)) {
      abort(
        label, " must be a number; got ", describe(value), ". To mix numbers and levels, use list()."
      )
    }
    is_open <- length(value) == 2L & as.character(value) == c("-Inf", "Inf")[seq_along(value)]
    numbers <- c(-Inf, Inf)[seq_along(value)]
    numbers[!is_open] <- level_positions(value[!is_open], levels, column)
    if (length(value) == 2L && numbers[1L] >= numbers[2L]) {
      abort(label, " is an empty range. Give the lower end first, or a single value.")
    }
    list(column, numbers)
  }
  unname(Map(read, entries, names(entries)))
}

level_positions <- function(values, levels, column) {
  if (is.null(levels)) {
    return(values)
  }
  labels <- as.character(values)
  unknown <- setdiff(labels, c(levels, NA))
  if (length(unknown) > 0L) {
    abort(
      "Column '", column, "' has no level '", unknown[1L], "'. Use one of ",
      toString(levels, width = 200), "."
    )
  }
  match(labels, levels) - 1
}

# Named columns may come in any order, and among others.
own_columns <- function(data, wanted, name = "data") {
  columns <- split_columns(data, name)
  if (!all(wanted %in% names(columns))) {
    return(columns)
  }
  if (anyDuplicated(names(columns)[names(columns) %in% wanted])) {
    abort("Several columns of ", name, " have the same name. Rename them.")
  }
  columns[wanted]
}

as_positions <- function(columns, levels, name, missing = "drop") {
  for (j in which(lengths(levels) > 0L)) {
    columns[[j]] <- level_positions(columns[[j]], levels[[j]], names(columns)[j])
  }
  rows <- .set_row_names(if (length(columns) > 0L) NROW(columns[[1L]]) else 0L)
  read_data(structure(columns, class = "data.frame", row.names = rows), missing, name)
}

# A table, or a vector or list for one point.
read_points <- function(joint, x, name, levels = joint$levels) {
  wanted <- check_joint(joint)$columns
  if (is.vector(x)) {
    x <- if (is.list(x)) list2DF(x) else t(x)
  }
  columns <- own_columns(x, wanted, name)
  is_labelled <- any(nzchar(colnames(x)))
  if (length(columns) != length(wanted) || (is_labelled && any(names(columns) != wanted))) {
    abort(
      name, " must have the columns ", toString(wanted, width = 200), ", or as many without names."
    )
  }
  for (j in which(lengths(levels) == 0L & vapply(columns, is.factor, NA))) {
    abort("Column '", wanted[j], "' of ", name, " is a factor, but must hold numbers.")
  }
  points <- as_positions(stats::setNames(columns, wanted), levels, name, "raise")
  matrix(points, nrow(points), ncol(points), dimnames = list(row_names(x), wanted))
}

as_labelled <- function(positions, joint) {
  table <- stats::setNames(as.data.frame(positions), joint$columns)
  for (j in which(lengths(joint$levels) > 0L)) {
    table[[j]] <- ordered(joint$levels[[j]][table[[j]] + 1], joint$levels[[j]])
  }
  table
}

# The Python in the advice of a joint distribution, as R.
in_joint_terms <- function(text) {
  patterns <- c(
    "margins=\\{'a': scipy.stats.norm\\(0, 2\\), ...\\}" =
      "margins = list(a = list(\"normal\", loc = 0, scale = 2), ...)",
    "\\{'loc': None\\}" = "{'loc': NA}",
    "\\(scipy\\.stats\\.(\\w+), \\{'(\\w+)': (\\w+)\\}\\)" = "list(\"\\1\", \\2 = \\3)",
    "scipy\\.stats\\.genextreme" = "'gev'", "scipy\\.stats\\.(\\w+)" = "'\\1'",
    "=\\{('[^']*'): 2\\.5\\}" = " = c(\\1 = 2.5)", "columns=\\[('.*')\\]" = "columns = c(\\1)",
    "plot_(margins|return_periods)\\(\\)" = "plot(joint, \"\\1\")",
    "compare return_period at" = "compare return_period() at"
  )
  for (pattern in names(patterns)) {
    text <- gsub(pattern, patterns[[pattern]], text)
  }
  text
}
