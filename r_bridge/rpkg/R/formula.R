# Formulas, with data, subset, weights and na.action.

# Called first by each function that fits. Their first argument is `data`, so a formula that is
# written first lands in the wrong place. This finds it, and calls the function again with the table
# that it describes. Without a formula it gives NULL.
through_formula <- function() {
  definition <- sys.function(sys.parent())
  frame <- parent.frame()
  caller <- parent.frame(2L)
  written <- match.call(function(...) NULL, sys.call(sys.parent()), envir = caller)
  labels <- c(names(written), character(length(written)))[seq_along(written)]
  place <- c(which(labels == "formula"), which(labels == "")[-1L])[1L]
  formula <- if (!is.na(place)) argument_at(place, written, definition, frame)
  if (!inherits(formula, "formula")) {
    for (name in intersect(c("formula", "subset", "na.action"), labels)) {
      if (!is.null(tryCatch(get(name, frame), error = identity))) {
        abort(name, " needs a formula, such as ~ a + b, or ~ . for every column of data.")
      }
    }
    return(NULL)
  }
  call <- match.call(definition, written[-place])
  table <- formula_arguments(formula, call, caller)
  plain <- call[!names(call) %in% c("subset", "na.action", names(table$arguments))]
  result <- eval(as.call(c(definition, table$arguments, as.list(plain)[-1L])), caller)
  with_call(result, as.call(c(call[[1L]], formula = table$formula, as.list(call)[-1L])))
}

# Taken from the function's own frame, so that no argument is evaluated twice.
argument_at <- function(place, written, definition, frame) {
  written[-1L] <- as.list(seq_along(written)[-1L])
  matched <- as.list(match.call(definition, written, expand.dots = FALSE))[-1L]
  in_dots <- match(place, unlist(matched[["..."]]))
  if (!is.na(in_dots)) {
    return(eval(call("...elt", in_dots), frame))
  }
  get(names(Filter(function(found) identical(found, place), matched)), frame)
}

# The arguments that replace a formula, and the formula with its dot written out.
formula_arguments <- function(formula, call, caller) {
  data <- eval(call[["data"]], caller)
  variables <- if (!is.null(data)) split_columns(data, "data")
  if (is.character(data) && is.null(dim(data))) {
    abort("After a formula comes data. Without data, name the family, as in family = ", describe(data), ".")
  }
  value_of <- function(name) eval(call[[name]], variables, caller)
  not_variables <- c(if (is.name(call[["weights"]])) call[["weights"]], group_symbol(call))
  check_removed(formula, names(variables))
  terms <- formula_terms(formula, setdiff(names(variables), as.character(not_variables)))
  table <- evaluated_terms(terms, variables, environment(formula))
  size <- nrow(table)
  labels <- if (NROW(data) == size) row_names(data)
  rows <- subset_rows(value_of("subset"), size, labels)
  weights <- read_weights(value_of("weights"), matrix(0, size, 0L, dimnames = list(labels, NULL)))
  cov_kwds <- value_of("cov_kwds")
  if (is.list(cov_kwds) && NROW(cov_kwds[["groups"]]) == size) {
    cov_kwds$groups <- read_labels(cov_kwds$groups)[rows]
  }
  table <- table[rows, , drop = FALSE]
  found <- without_gaps(table, weights[rows], na_action(call, caller))
  is_whole <- identical(rows, seq_len(size)) && is.null(found$omitted)
  arguments <- list(
    data = structure(
      found$table,
      mcde_labels = if (!is.null(labels)) labels[rows] else if (!is_whole) as.character(rows),
      mcde_frame = list(size = size, rows = rows, omitted = found$omitted)
    ),
    weights = weights[rows], cov_kwds = cov_kwds, missing = found$missing
  )
  list(arguments = Filter(Negate(is.null), arguments), formula = sum_of(terms))
}

# A misspelt name after a minus would leave its column in the fit.
check_removed <- function(expression, columns) {
  if (is.call(expression) && deparse1(expression[[1L]]) %in% c("~", "+", "-", "(")) {
    is_minus <- identical(expression[[1L]], quote(`-`))
    for (name in if (is_minus) setdiff(all.vars(expression[[length(expression)]]), columns)) {
      abort("The formula removes ", name, ", but the columns are ", toString(columns, width = 200), ".")
    }
    lapply(as.list(expression)[-1L], check_removed, columns)
  }
}

sum_of <- function(terms) {
  call("~", Reduce(function(left, right) call("+", left, right), terms))
}

group_symbol <- function(call) {
  groups <- if (is.call(call[["cov_kwds"]])) as.list(call[["cov_kwds"]])[["groups"]]
  if (is.name(groups)) groups
}

# The expression of each column.
formula_terms <- function(formula, dot_names) {
  if (length(formula) == 3L) {
    abort(
      "A copula has no response. Put every column on the right, as in ~ ",
      deparse1(formula[[2L]]), " + ", deparse1(formula[[3L]]), "."
    )
  }
  template <- if (length(dot_names) > 0L) list2DF(sapply(dot_names, function(name) 0, simplify = FALSE))
  terms <- stats::terms(formula, data = template, allowDotAsName = FALSE)
  if (any(attr(terms, "order") > 1L) || !is.null(attr(terms, "offset"))) {
    abort("A copula has no interactions or offsets. Join columns with +, and put arithmetic in I().")
  }
  found <- lapply(attr(terms, "term.labels"), str2lang)
  if (length(found) == 0L) {
    abort("The formula names no column. Write it as ~ a + b.")
  }
  found
}

evaluated_terms <- function(terms, variables, enclosure) {
  columns <- lapply(terms, function(term) {
    tryCatch(eval(term, variables, enclosure), error = function(error) {
      abort(
        "The formula's term ", deparse1(term), " failed: ", conditionMessage(error),
        if (!is.null(variables)) c(". The columns are ", toString(names(variables), width = 200)), "."
      )
    })
  })
  names(columns) <- vapply(terms, deparse1, "")
  sizes <- vapply(columns, NROW, 0L)
  if (any(sizes != sizes[1L])) {
    abort("The terms of the formula differ in length: ", toString(paste(names(sizes), sizes)), ".")
  }
  structure(columns, class = "data.frame", row.names = .set_row_names(sizes[[1L]]))
}

formula.mcde <- function(x, ...) {
  warn_of_dots("formula", ...)
  formula_of(check_fit(x), parent.frame())
}

# A fit keeps no environment, which would take the user's data into its file.
formula_of <- function(fit, enclosure) {
  written <- fitting_call(fit$call)[["formula"]]
  if (is.null(written)) {
    abort("This fit was made from a table, not a formula. Its columns are in fit$columns.")
  }
  eval(written, enclosure)
}

# The columns and rows of `data` that a fit by formula took.
table_of_fit <- function(fit, data, enclosure) {
  if (is.null(fit$frame)) {
    return(data)
  }
  variables <- split_columns(data, "data")
  if (!all(fit$columns %in% names(variables))) {
    data <- evaluated_terms(formula_terms(formula_of(fit, enclosure), NULL), variables, enclosure)
  }
  if (NROW(data) == fit$frame$size) take_rows(data, fit$frame$rows) else data
}
