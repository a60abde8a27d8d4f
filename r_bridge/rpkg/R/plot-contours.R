# The rows over the contours of the fitted density, for each pair of columns.

MOST_PLOTTED_COLUMNS <- 10L

# Named in full here, col is not taken for short for columns.
plot_contours <- function(fit, columns = NULL, scale = "normal", main = fit$label, ...,
                          col = "grey55", pch = 16, cex = NULL) {
  axis_names <- c(normal = "normal score", uniform = "pseudo-observation")
  scale <- check_choice(scale, names(axis_names))
  places <- column_places(fit, columns)
  if (length(places) > MOST_PLOTTED_COLUMNS) {
    abort(
      "A grid of pairs shows up to ", MOST_PLOTTED_COLUMNS, " columns; got ", length(places),
      ". Choose some, as in columns = 1:3."
    )
  }
  pairs <- utils::combn(places, 2L, simplify = FALSE)
  found <- call_python("plot", list(
    kind = "contours", fit = fit, pairs = lapply(pairs, `-`, 1L), scale = scale
  ))
  colnames(found$points) <- fit$columns
  is_outlier <- if (is.null(fit$by_row)) logical(nobs(fit)) else fit$by_row$outlier
  areas <- if (is_weighted(fit)) pmin(pmax(fit$prior_weights$weight[!is_outlier], 0.05), 20) else 1
  if (is.null(cex)) {
    cex <- point_size(nobs(fit)) * sqrt(replace(rep(1, nobs(fit)), !is_outlier, areas))
  }
  marks <- lapply(list(col = col, pch = pch, cex = cex), function(x) for_used_rows(fit, x)[!is_outlier])
  panel <- function(k, masses, defaults, ...) {
    draw_pair(found$points[, pairs[[k]]], is_outlier, found$pairs[[k]], masses, c(defaults, marks), ...)
  }
  if (length(pairs) == 1L) {
    labels <- sprintf("%s (%s)", fit$columns[places], axis_names[[scale]])
    masses <- if (scale == "normal") paste0(100 * found$masses, "%")
    panel(1L, masses, list(main = main, xlab = labels[1L], ylab = labels[2L]), ...)
    outlier_legend(is_outlier, "bottom", bg = "white") # in a corner it would hide them
  } else {
    before <- graphics::par(c("mfrow", "cex", "mex", "mar", "oma", "mgp"))
    on.exit(graphics::par(before))
    cells <- diag(0, length(places) - 1L)
    cells[lower.tri(cells, diag = TRUE)] <- seq_along(pairs)
    graphics::layout(cells)
    graphics::par(mar = rep(0.3, 4L), oma = c(4, 4, 3, 1), mgp = c(2.4, 0.8, 0))
    for (k in seq_along(pairs)) {
      panel(k, NULL, list(xaxt = "n", yaxt = "n", ann = FALSE), ...)
      label_edges(fit$columns[pairs[[k]]], pairs[[k]] == places[c(1L, length(places))])
      if (k == 1L) { # the cell to its right is empty
        outlier_legend(is_outlier, "topleft", inset = c(1.02, 0), xpd = NA, bty = "n")
      }
    }
    graphics::title(main, outer = TRUE)
  }
  found$points[, places]
}

# A colour, symbol or size for each row of the table must follow its row past the dropped ones.
for_used_rows <- function(fit, values) {
  if (length(fit$dropped_rows) == 0L || length(values) == nobs(fit)) {
    return(rep(values, length.out = nobs(fit)))
  }
  rep(values, length.out = nobs(fit) + count_left_out(fit))[-fit$dropped_rows]
}

draw_pair <- function(points, is_outlier, surface, masses, defaults, ...) {
  limits <- range(surface$grid)
  plot_with(
    c(defaults, list(
      x = points[!is_outlier, 1L], y = points[!is_outlier, 2L], xlim = limits, ylim = limits
    )),
    ...
  )
  if (all(diff(surface$levels) > 1e-9)) { # independence is flat on the uniform scale
    graphics::contour(
      surface$grid, surface$grid, t(pmax(surface$log_density, surface$levels[1L] - 50)),
      levels = surface$levels, labels = masses, drawlabels = !is.null(masses),
      col = MODEL_COLOUR, add = TRUE
    )
  }
  graphics::points(points[is_outlier, , drop = FALSE], pch = 4, col = MARK_COLOUR)
}

outlier_legend <- function(is_outlier, place, ...) {
  if (any(is_outlier)) {
    graphics::legend(place, sprintf("outliers (%d)", sum(is_outlier)), pch = 4, col = MARK_COLOUR, ...)
  }
}

# A panel of the first column is at the left edge, and one of the last at the bottom.
label_edges <- function(names, is_at_edge) {
  for (side in which(rev(is_at_edge))) {
    graphics::axis(side)
    graphics::mtext(names[side], side, line = 2.4, cex = graphics::par("cex"))
  }
}
