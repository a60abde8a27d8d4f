# A copula with a margin for each column, as plain data around Python's JSON.

joint <- function(fit, data = NULL, margins = "empirical", ..., tail_share = NULL) {
  check_no_dots("joint", ...)
  if (is_copula(fit) || inherits(fit, c("RVineMatrix", "mcde_fixed_vine"))) {
    return(fixed_joint(fit, data, margins, tail_share))
  }
  fit <- check_fit(fit)
  columns <- if (!is.null(data)) own_columns(table_of_fit(fit, data, parent.frame()), fit$columns)
  levels <- lapply(unname(columns), function(x) if (is.ordered(x)) setdiff(levels(x), NA))
  if (!is.null(names(tail_share)) || length(tail_share) > 1L) {
    tail_share <- as.list(check_columns(tail_share, fit$columns, "tail_share"))
  }
  new_joint(call_joint(
    "of_fit",
    fit = fit, data = if (!is.null(data)) pack_matrix(as_positions(columns, levels, "data")),
    levels = lapply(levels, as.list), margins = read_margins(margins, fit$columns),
    tail_share = tail_share
  ))
}

fixed_joint <- function(copula, data, margins, tail_share) {
  if (!is.null(data) || !is.null(tail_share)) {
    abort(
      "A fixed copula takes only fixed margins, as in joint(copula, margins = list(a = \"normal\", ",
      "b = list(\"t\", df = 4))). To estimate from data, use joint(pseudo_mle(data, copula), data)."
    )
  }
  record <- copula_or_data(copula, "fit")
  unnamed <- sprintf("x%d", seq_len(record$dim))
  columns <- if (is.null(record$vine)) unnamed else as_vine(copula)$columns
  if (!is_one_margin(margins) && !is.null(names(margins))) {
    if (identical(columns, unnamed)) {
      columns <- names(margins)
    }
    margins <- check_columns(margins, columns, "margins")[intersect(columns, names(margins))]
  }
  new_joint(call_joint("of_copula", copula = record, margins = read_margins(margins, columns)))
}

new_joint <- function(record) {
  if (!is.null(record$observed)) {
    record$observed$rows <- structure(t(record$observed$rows), dimnames = list(NULL, record$columns))
  }
  names(record$margins) <- names(record$levels) <- record$columns
  new_result(record, "mcde_joint")
}

check_joint <- function(joint) {
  if (!inherits(joint, "mcde_joint")) {
    abort(
      "Expected a joint distribution; got ", describe(joint), ". Make one with joint(fit, data)."
    )
  }
  readable(joint)
}

pack_joint <- function(joint) {
  packed("fit", json = check_joint(joint)$json)
}

# Runs a function of inst/python/mcde_r/_joint.py.
call_joint <- function(.task, ...) {
  call_python("joint", list(task = .task, ...))
}

print.mcde_joint <- function(x, ...) {
  warn_of_dots("print", ...)
  joint <- check_joint(x)
  cat("Joint distribution: ", joint$copula, "\n\n", sep = "")
  print(data.frame(margin = utils::head(joint$margins, MOST_PRINTED)), right = FALSE)
  print_notes(c(
    if (length(joint$columns) > MOST_PRINTED) {
      sprintf("summary() shows all %d columns.", length(joint$columns))
    },
    in_r_terms(joint$notes)
  ))
  invisible(x)
}

summary.mcde_joint <- function(object, level = 0.95, ...) {
  check_no_dots("summary.mcde_joint", ...)
  alpha <- significance(level)
  report <- call_joint("summary", joint = pack_joint(object), alpha = alpha)
  margins <- data.frame(margin = object$margins)
  if (!is.null(report$quality)) {
    margins[c("KS distance", "AIC")] <- report$quality[c("distance", "aic")]
  }
  table <- report$parameters
  coefficients <- matrix(
    as.double(unlist(table[3:5])), nrow(table), 3L,
    dimnames = list(
      sprintf("%s: %s", table$column, table$parameter), c("Estimate", interval_names(alpha))
    )
  )
  sign <- "c of genextreme is minus the usual shape of the GEV: below 0, the upper tail is heavy."
  structure(
    list(
      copula = object$copula, rows = report$quality$rows[1L], margins = margins,
      coefficients = coefficients,
      notes = c(in_r_terms(report$notes), if (any(startsWith(object$margins, "genextreme"))) sign)
    ),
    class = "summary.mcde_joint"
  )
}

print.summary.mcde_joint <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_of_dots("print", ...)
  cat("Joint distribution: ", x$copula, sprintf(", from %.0f rows", x$rows), "\n\n", sep = "")
  print(x$margins, digits = digits)
  if (nrow(x$coefficients) > 0L) {
    cat("\nParameters of the margins:\n")
    shown <- replace(formatC(x$coefficients, digits, format = "fg"), is.na(x$coefficients), "")
    print(trimws(shown), quote = FALSE, right = TRUE)
  }
  print_notes(x$notes)
  invisible(x)
}

simulate.mcde_joint <- function(object, nsim = 1, seed = NULL, ..., given = NULL, quasi = FALSE) {
  check_no_dots("simulate.mcde_joint", ...)
  draws <- call_joint(
    "draw",
    joint = pack_joint(object), size = check_nsim(nsim), quasi = check_flag(quasi),
    given = by_column(object, given, "given"), rng = seed_for_python(seed)
  )
  as_labelled(draws, object)
}

predict.mcde_joint <- function(object, newdata, type = "cdf", log = FALSE, ...) {
  check_no_dots("predict.mcde_joint", ...)
  is_cdf <- check_choice(type, c("cdf", "density")) == "cdf"
  check_flag(log)
  x <- read_points(object, newdata, "newdata")
  values <- stats::setNames(evaluate_joint(object, if (is_cdf) "cdf" else "logpdf", x), rownames(x))
  if (is_cdf && log) log(values) else if (is_cdf || log) values else exp(values)
}

to_unit <- function(joint, x) {
  x <- read_points(joint, x, "x")
  structure(evaluate_joint(joint, "to_unit", x), dimnames = dimnames(x))
}

from_unit <- function(joint, u) {
  u <- read_points(joint, u, "u", levels = vector("list", length(joint$columns)))
  as_labelled(structure(evaluate_joint(joint, "from_unit", u), dimnames = dimnames(u)), joint)
}

evaluate_joint <- function(joint, method, x) {
  call_joint("evaluate", joint = pack_joint(joint), method = method, x = pack_matrix(x))
}
