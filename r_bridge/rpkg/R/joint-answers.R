# Answers. Each keeps its question, so that Python can give the interval when it is first wanted.

probability <- function(joint, above = NULL, below = NULL, given = NULL) {
  ask(joint, "probability", list(
    above = by_column(joint, above, "above"), below = by_column(joint, below, "below"),
    given = by_column(joint, given, "given")
  ))
}

quantile.mcde_joint <- function(x, column, probs, given = NULL, ...) {
  check_no_dots("quantile.mcde_joint", ...)
  if (missing(probs) || !is.numeric(probs) || !isTRUE(probs > 0 & probs < 1)) {
    abort(
      "Give a column and one probability between 0 and 1, as in quantile(joint, ",
      deparse(x$columns[1L]), ", 0.99). For several, use lapply()."
    )
  }
  if (is.numeric(column) && isTRUE(column %in% seq_along(x$columns))) {
    column <- x$columns[column]
  }
  ask(x, "quantile", list(
    column = check_choice(column, x$columns), q = probs, given = by_column(x, given, "given")
  ))
}

return_period <- function(joint, event, kind = "and", rate = 1) {
  ask(joint, "return_period", list(event = by_column(joint, event, "event"), kind = kind, rate = rate))
}

design_event <- function(joint, period, kind = "and", rate = 1, columns = NULL) {
  ask(joint, "design_event", list(
    period = if (inherits(period, "mcde_answer")) period$value else period, kind = kind,
    rate = rate, columns = joint$columns[pair_places(joint, columns)]
  ))
}

risk <- function(joint, loss, level = 0.99, ..., given = NULL, size = NULL, seed = NULL,
                 as_matrix = FALSE) {
  check_no_dots("risk", ...)
  joint <- check_joint(joint)
  if (!is.function(loss)) {
    abort("loss must be a function of a table of draws, such as rowSums; got ", describe(loss), ".")
  }
  if (check_flag(as_matrix) && any(lengths(joint$levels) > 0L)) {
    abort("A matrix cannot hold ordered levels. Leave out as_matrix, and take a data frame.")
  }
  rng <- seed_for_python(seed)
  options <- list(level = level, given = by_column(joint, given, "given"), size = size, rng = rng)
  answer <- ask(joint, "risk", options, list(of = loss, as_matrix = as_matrix, seed = rng[[1L]]))
  replace(answer, names(answer$value), as.list(answer$value))
}

pair_places <- function(joint, columns) {
  places <- column_places(check_joint(joint), columns)
  if (length(places) != 2L) {
    abort("This takes two columns. Name them, as in columns = ", deparse1(joint$columns[1:2]), ".")
  }
  places
}

ask <- function(joint, method, options, loss = NULL) {
  joint <- check_joint(joint)
  joint$observed <- NULL
  asked <- list(joint = joint, method = method, options = options, loss = loss)
  kept <- list(asked = asked, intervals = new.env(parent = emptyenv()))
  new_result(c(put_to_python("answer", asked), kept), "mcde_answer")
}

put_to_python <- function(task, asked, ...) {
  send <- function(more = NULL) {
    call_joint(
      task,
      joint = pack_joint(asked$joint), method = asked$method, options = c(asked$options, more), ...
    )
  }
  # Given the same numbers each time, a loss that draws some of its own can be repeated.
  if (is.null(asked$loss)) send() else with_seed(asked$loss$seed, with_loss(asked, send))
}

# No condition may unwind through Python, so those of the loss wait until Python has returned.
with_loss <- function(asked, send) {
  failure <- NULL
  warnings <- list()
  keep_warning <- function(found) {
    warnings[[paste0("_", conditionMessage(found))]] <<- found
    tryInvokeRestart("muffleWarning")
  }
  keep_failure <- function(found) {
    failure <<- found
    NULL
  }
  for_python <- function(draws) {
    tryCatch(
      withCallingHandlers(
        unclass(pack_vector(losses(asked$loss, as_labelled(from_python(draws), asked$joint)))),
        warning = keep_warning
      ),
      error = keep_failure, interrupt = keep_failure
    )
  }
  reply <- tryCatch(send(list(loss = packed("loss", call = for_python))), mcde_error = identity)
  lapply(warnings, warning)
  if (inherits(failure, "interrupt")) {
    signalCondition(failure)
    invokeRestart("abort")
  }
  if (inherits(reply, "error")) stop(if (is.null(failure)) reply else failure) else reply
}

losses <- function(loss, draws) {
  of <- loss$of
  values <- tryCatch(of(if (loss$as_matrix) as.matrix(draws) else draws), error = function(error) {
    abort(
      "loss failed: ", conditionMessage(error), "\nIt is given a ",
      if (loss$as_matrix) "matrix." else "data frame. For a matrix, pass as_matrix = TRUE."
    )
  })
  if (is.data.frame(values)) {
    values <- as.matrix(values)
  }
  if (!(is.numeric(values) || is.logical(values)) || length(values) != nrow(draws)) {
    abort(
      "loss must give one number for each of the ", nrow(draws), " rows of its table, as rowSums ",
      "does; got ", length(values), " of class ", class(values)[1L], ". Use pmax(), not max()."
    )
  }
  if (!all(is.finite(values))) {
    row <- format(draws[which.min(is.finite(values)), ])
    abort(
      "loss is not finite at ", toString(paste(names(row), "=", row), width = 200), ". Define it ",
      "wherever the margins reach."
    )
  }
  values
}

interval_of <- function(answer, level) {
  answer <- readable(answer)
  alpha <- signif(significance(level), 12L) # Python treats 0.05 and 0.01 as thresholds
  if (alpha < 0.01 && answer$has_sampling_error) {
    abort("The level must be at most 0.99, as the interval is read from replicates; got ", level, ".")
  }
  key <- as.character(alpha)
  if (is.null(answer$intervals[[key]])) {
    found <- put_to_python("interval", answer$asked, alpha = alpha)
    if (!isTRUE(all.equal(found$value, answer$value, tolerance = 1e-6))) {
      abort(
        "The same question now has another answer, so an interval would not belong to this one. ",
        if (is.null(answer$asked$loss)) {
          "Ask it again."
        } else {
          "A variable that the loss uses may have changed. Call risk() again, and confint() at once."
        }
      )
    }
    assign(key, found, envir = answer$intervals)
  }
  answer$intervals[[key]]
}

confint.mcde_answer <- function(object, parm, level = 0.95, ...) {
  check_no_dots("confint.mcde_answer", ...)
  ends <- matrix(signal_reply(interval_of(object, level)$ends), ncol = 2L)
  interval_table(ends, answer_labels(object), parm, significance(level))
}

answer_labels <- function(answer) {
  if (is.null(names(answer$value))) answer$question else names(answer$value)
}

summary.mcde_answer <- function(object, level = 0.95, ...) {
  warn_of_dots("summary", ...)
  ends <- confint(object, level = level)
  table <- data.frame(Estimate = object$value, ends, row.names = rownames(ends), check.names = FALSE)
  cbind(table, `Numerical error` = unname(object$numerical_error))
}

print.mcde_answer <- function(x, ...) {
  warn_of_dots("print", ...)
  writeLines(in_r_terms(signal_reply(interval_of(x, 0.95)$text)))
  invisible(x)
}

as.double.mcde_answer <- function(x, ...) {
  warn_of_dots("as.double", ...)
  value <- readable(x)$value
  if (is.character(value)) {
    abort("This answer is the level '", value, "', not a number. Use its $value.")
  }
  as.double(value)
}
