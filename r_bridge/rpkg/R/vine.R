# Vines. A fitted one is a fit like any other, with its edges added.

select_vine <- function(data, families = NULL, ..., estimator = "mcde", truncation = NULL,
                        structure = NULL, keep_families = FALSE, ties = "auto", missing = "raise",
                        weights = NULL, margins = "ranks", cov_type = "rank", cov_kwds = NULL,
                        divergence = NULL, power = NULL, n_jobs = 1, progress = interactive(),
                        formula = NULL, subset = NULL, na.action = NULL) {
  if (!is.null(fit <- through_formula())) {
    return(fit)
  }
  check_no_dots("select_vine", ...)
  x <- read_data(data, missing, weights = weights)
  fit_table("select_vine", match.call(), x, cov_kwds, c(table_arguments(x), given_options(list(
    families = check_families(families), estimator = estimator, truncation = truncation,
    structure = read_structure(structure, check_flag(keep_families), colnames(x)),
    keep_families = keep_families, ties = ties, missing = missing, margins = margins,
    cov_type = cov_type, divergence = divergence, power = power, n_jobs = n_jobs, progress = progress
  ))))
}

# A whole vine, or its edges as the places of their columns, from 0.
read_structure <- function(structure, keeps_families, columns) {
  if (is.null(structure)) {
    return(NULL)
  }
  if (inherits(structure, "RVineMatrix") && !keeps_families) { # its families may be placeholders
    edges <- edges_of_matrix(structure$Matrix)
    if (setequal(structure$names, columns)) {
      edges <- lapply(edges, function(edge) structure$names[edge])
    }
  } else if (is.matrix(structure)) {
    edges <- edges_of_matrix(structure)
  } else if (inherits(structure, c("RVineMatrix", "mcde_vine", "mcde_fixed_vine"))) {
    return(fitted_record(as_vine(structure)))
  } else if (is.list(structure) && !is.object(structure) && length(structure) > 0L) {
    edges <- structure
  } else {
    abort(
      "structure must be a vine, an RVineMatrix, or a list of edges such as list(1:2, 2:3, ",
      "c(1, 3, 2)); got ", describe(structure), "."
    )
  }
  lapply(unname(edges), function(edge) column_places(list(columns = columns), edge, "An edge") - 1L)
}

edges_of_matrix <- function(matrix) {
  size <- nrow(matrix)
  if (size != ncol(matrix) || size < 2L) {
    abort("A matrix for structure must be square, as the Matrix of an RVineMatrix is.")
  }
  if (any(matrix[upper.tri(matrix)] != 0)) {
    matrix <- matrix[size:1, size:1]
  }
  cells <- which(lower.tri(matrix), arr.ind = TRUE)
  Map(function(i, j) matrix[c(j, i:size), j], cells[, 1L], cells[, 2L])
}

vine_pair <- function(fit, first, second) {
  if (!inherits(fit, "mcde_vine")) {
    abort("Expected a fit from select_vine(); got ", describe(fit), ".")
  }
  fit <- check_fit(fit)
  pair <- vapply(list(first, second), function(column) {
    match(column, if (is.numeric(column)) seq_along(fit$columns) else fit$columns)[1L]
  }, 0L)
  if (anyNA(pair) || length(first) != 1L || length(second) != 1L) {
    abort("first and second must each name or number one of ", toString(fit$columns, width = 200), ".")
  }
  joined <- fit$edges[fit$edges$tree == 1L, ]
  if (!any(mapply(function(...) setequal(c(...), fit$columns[pair]), joined$first, joined$second))) {
    abort(
      "The first tree does not join ", paste(fit$columns[pair], collapse = " and "), ". Use ",
      "fit_copula() on those two columns, or a pair from fit$edges."
    )
  }
  found <- call_python("vine_pair", list(fit = fit, columns = pair - 1L))
  rows <- NO_ROWS
  if (!is.null(found$place)) {
    size <- fit$nobs + count_left_out(fit)
    frame <- if (is.null(fit$frame)) list(size = size, rows = seq_len(size)) else fit$frame
    rows$frame <- list(size = frame$size, rows = frame$rows[found$place])
    rows$row_names <- (if (is.null(fit$row_names)) as.character(frame$rows) else fit$row_names)[found$place]
  }
  new_fit(found$fit, NULL, rows)
}

# Runs a function of inst/python/mcde_r/_vines.py.
call_vine <- function(.task, ...) {
  call_python("vine", list(task = .task, ...))
}

print.mcde_vine <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_of_dots("print", ...)
  fit <- check_fit(x)
  print_heading(fit)
  print_notes(c(print_edges(fit$edges, digits), fit_notes(fit)))
  invisible(x)
}

# Gives a note of the edges that it leaves out.
print_edges <- function(edges, digits) {
  shown <- utils::head(edges[edges$family != "independence" | edges$tree == 1L, ], MOST_PRINTED)
  print(edge_table(shown, digits, "tau"), right = FALSE, row.names = FALSE)
  if (nrow(shown) < nrow(edges)) {
    sprintf(
      "summary() shows all %d edges, with the %d of independent pairs.",
      nrow(edges), sum(edges$family == "independence")
    )
  }
}

edge_table <- function(edges, digits, numbers) {
  data.frame(
    tree = edges$tree, edge = rownames(edges),
    family = paste0(edges$family, ifelse(edges$rotation == 0, "", paste0(" ", edges$rotation))),
    parameters = edges$parameters, lapply(round(edges[numbers], digits - 1L), format),
    check.names = FALSE
  )
}

summary.mcde_vine <- function(object, level = 0.95, ...) {
  report <- summary.mcde(object, level, ...)
  report$edges <- cbind(object$edges, report$dependence[, -1L, drop = FALSE])
  report$dependence <- NULL
  structure(report, class = "summary.mcde_vine")
}

print.summary.mcde_vine <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_of_dots("print", ...)
  print_facts(x)
  cat("\nEdges, with Kendall's tau:\n")
  numbers <- names(x$edges)[match("tau", names(x$edges)):ncol(x$edges)]
  table <- edge_table(x$edges, digits, numbers)
  print(table[names(table) != "parameters"], right = FALSE, row.names = FALSE)
  if (nrow(x$coefficients) > 0L) {
    cat("\nCoefficients:\n")
    print(round(cbind(x$coefficients, x$conf_int), digits))
  }
  print_notes(x$notes)
  invisible(x)
}

plot.mcde_vine <- function(x, which = "trees", ..., trees = NULL, col = c("#1F77B4", "#D62728")) {
  if (!identical(which, "trees")) {
    abort(
      "A vine is plotted as its trees, as in plot(fit, trees = 1:2). For the other views, use ",
      "plot(vine_pair(fit, first, second))."
    )
  }
  drawings <- call_vine("drawings", copula = fitted_record(x), trees = trees)
  before <- graphics::par(c("mfrow", "cex", "mex", "mar"))
  on.exit(graphics::par(before))
  if (length(drawings) > 1L) {
    graphics::par(mfrow = grDevices::n2mfrow(length(drawings)))
  }
  graphics::par(mar = c(1, 1, 2, 1))
  lapply(drawings, draw_tree, rep_len(col, 2L), ...)
  invisible(drawings)
}

draw_tree <- function(tree, colours, ...) {
  at <- tree$positions
  plot_with(list(
    x = at[, 1L], y = at[, 2L], type = "n", axes = FALSE, xlab = "", ylab = "",
    main = paste("Tree", tree$tree), xlim = grDevices::extendrange(at[, 1L], f = 0.1),
    ylim = grDevices::extendrange(at[, 2L], f = 0.1)
  ), ...)
  from <- at[tree$ends[, 1L], , drop = FALSE]
  to <- at[tree$ends[, 2L], , drop = FALSE]
  is_dependent <- tree$families != "independence"
  graphics::segments(
    from[, 1L], from[, 2L], to[, 1L], to[, 2L],
    col = ifelse(is_dependent, colours[1L + (tree$taus < 0)], "grey75"), lwd = 1 + 6 * abs(tree$taus)
  )
  labels <- sprintf("%s\n%.2f", tree$families, tree$taus)
  boxed_text(((from + to) / 2)[is_dependent, , drop = FALSE], labels[is_dependent], 0.7, "white", NA)
  boxed_text(at, sub(" | ", "\n| ", tree$nodes, fixed = TRUE), 0.85, "grey95", "grey40")
}

boxed_text <- function(at, labels, cex, fill, border) {
  if (length(labels) > 0L) {
    wide <- (graphics::strwidth(labels, cex = cex) + graphics::strwidth("n", cex = cex)) / 2
    high <- (graphics::strheight(labels, cex = cex) + graphics::strheight("n", cex = cex)) / 2
    x <- at[, 1L]
    y <- at[, 2L]
    graphics::rect(x - wide, y - high, x + wide, y + high, col = fill, border = border, xpd = NA)
    graphics::text(x, y, labels, cex = cex, xpd = NA)
  }
}
