# The settings of a covariance for rows that depend on each other.

# cov_kwds as Python takes it, for a fit to `nobs` rows. `dropped` has the places of the
# `n_dropped` others, or is NULL if they are not known.
read_cov_kwds <- function(cov_kwds, nobs, dropped, n_dropped = length(dropped)) {
  if (length(cov_kwds) == 0L) {
    return(NULL)
  }
  if (!is_named(cov_kwds)) {
    abort(
      "cov_kwds must name each of its values once, as list(maxlags = 10) or ",
      "list(groups = data$firm) does."
    )
  }
  cov_kwds <- as.list(cov_kwds)
  if (!is.null(cov_kwds[["groups"]])) {
    labels <- read_labels(cov_kwds[["groups"]])
    cov_kwds$groups <- group_codes(labels, labelled_rows(length(labels), nobs, dropped, n_dropped))
  }
  cov_kwds
}

read_labels <- function(groups) {
  if (NCOL(groups) != 1L) {
    abort(
      "groups must be one column of labels; got ", NCOL(groups), ". Two-way clustering is not ",
      "offered. For a cluster of each combination, use interaction()."
    )
  }
  if (is.data.frame(groups)) {
    groups <- groups[[1L]]
  }
  if (!is.atomic(groups)) {
    abort("groups must be a vector or a factor, such as data$firm; got ", describe(groups), ".")
  }
  if (inherits(groups, "integer64")) {
    abort("groups holds 64-bit integers. Use as.character(), with the package bit64 loaded.")
  }
  as.vector(groups) # which also makes a factor's level NA a missing value
}

# Which of `count` labels belong to the rows that are used.
labelled_rows <- function(count, nobs, dropped, n_dropped) {
  if (count == nobs) {
    return(seq_len(count))
  }
  if (count != nobs + n_dropped) {
    abort(
      "groups has ", count, " label(s), but the table has ", nobs + n_dropped, " rows. Give one ",
      "label for each row, as data$firm does."
    )
  }
  if (is.null(dropped)) {
    abort(
      "This saved fit does not record which ", n_dropped, " row(s) were dropped. Give groups for ",
      "the ", nobs, " complete rows only, as groups[complete.cases(data)] does, less any of ",
      "weight 0."
    )
  }
  seq_len(count)[-dropped]
}

group_codes <- function(labels, rows) {
  absent <- rows[is.na(labels[rows])]
  if (length(absent) > 0L) {
    abort(
      "groups has ", length(absent), " missing label(s), the first in row ", absent[1L], ". Give ",
      "each row a group, or leave those rows out."
    )
  }
  pack_vector(match(labels[rows], labels))
}

# What the standard errors of a fit allow for, in words; NULL for independent rows.
allowance <- function(fit) {
  settings <- fit$cov_kwds
  switch(fit$cov_type,
    HAC = paste0(
      "serial dependence (HAC, ", if (settings$automatic) "automatic ", "lags: ", settings$maxlags, ")"
    ),
    cluster = sprintf("%d clusters", settings$n_groups)
  )
}
