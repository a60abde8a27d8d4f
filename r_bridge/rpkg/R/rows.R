# Values for each row of a fit, lined up with the user's table.

pseudo_observations <- function(x, ties = "max", missing = "raise") {
  if (inherits(x, "mcde")) {
    if (!base::missing(missing)) {
      abort("missing is for a table. A fit has dealt with its missing values already.")
    }
    return(of_rows(x, "pseudo_observations", ties = ties))
  }
  table <- read_data(x, missing)
  ranks <- call_python("pseudo_observations", list(data = pack_table(table), ties = ties, missing = missing))
  labels <- rownames(table)[stats::complete.cases(table)]
  labelled(if (is.null(dim(x))) ranks[, 1L] else ranks, labels, colnames(table))
}

fitted.mcde <- function(object, ...) {
  warn_of_dots("fitted", ...)
  of_rows(object, "evaluate", method = "cdf")
}

residuals.mcde <- function(object, type = "rosenblatt", ...) {
  warn_of_dots("residuals", ...)
  is_normal <- check_choice(type, c("rosenblatt", "normal")) == "normal"
  values <- of_rows(object, "residuals")
  if (is_normal) stats::qnorm(values) else values
}

# Runs a function of inst/python/mcde_r/_rows.py.
of_rows <- function(fit, name, ...) {
  fit <- check_fit(fit)
  lined_up(fit, call_python("by_row", list(name = name, fit = fit, ...)), "value")
}

# A dropped row gets NA, so that the values line up with the rows of the user's data.
lined_up <- function(fit, rows, name) {
  if (is.null(rows)) {
    abort("This needs the rows, but the fit was saved with remove_data=TRUE. Fit it again.")
  }
  values <- rows[[name]]
  if (is.null(rows$place)) {
    return(labelled(values, if (is.null(fit$row_names)) rows$label else fit$row_names, fit$columns))
  }
  shown <- shown_rows(fit)
  places <- match(shown, rows$place)
  values <- if (is.matrix(values)) values[places, , drop = FALSE] else values[places]
  labelled(values, fit$row_names[shown], fit$columns)
}

# As for lm(), na.omit leaves its rows out of the results, and na.exclude does not.
shown_rows <- function(fit) {
  setdiff(seq_len(fit$nobs + count_left_out(fit)), fit$frame$omitted)
}

labelled <- function(values, rows, columns) {
  if (!is.matrix(values)) {
    return(stats::setNames(values, rows))
  }
  structure(values, dimnames = list(rows, if (ncol(values) == length(columns)) columns))
}

# The rows of the user's table for which a fit gives values.
rows_in_fit <- function(fit, data) {
  if (isTRUE(NROW(data) == fit$frame$size)) take_rows(data, fit$frame$rows[shown_rows(fit)]) else data
}
