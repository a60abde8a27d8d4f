# Results as plain, versioned R data, and as Python's JSON.

# What saveRDS() wrote must open in every later release. A change to the fields of any result
# raises this number, and adds an upgrade to readable() and a file to tests/testthat/fixtures.
FORMAT <- 4L

NO_ROWS <- list(row_names = NULL, dropped_rows = NULL, frame = NULL)

new_result <- function(fields, class) {
  structure(c(list(format = FORMAT), fields), class = class)
}

# Every method reads a result through this.
readable <- function(result) {
  if (!isTRUE(result[["format"]] <= FORMAT)) {
    abort(
      "This result has format ", format(result[["format"]]), ", but this release of the R ",
      "package mcde reads formats up to ", FORMAT, ". Upgrade the package."
    )
  }
  upgrades <- list(from_format_1, from_format_2, from_format_3)
  while (inherits(result, "mcde") && result$format < FORMAT) {
    result <- upgrades[[result$format]](result)
  }
  result
}

# Its fits have the paper's quadrant and independent rows, and only their JSON names the covariance.
from_format_1 <- function(fit) {
  entry <- regmatches(fit$json, regexpr('"cov_type": "[^"]*', fit$json))
  added <- list(
    format = 2L, quadrants = if (fit$method == "mcde") "lower",
    cov_type = sub('.*"', "", entry), cov_kwds = NULL, dropped_rows = NULL
  )
  replace(fit, names(added), added)
}

from_format_2 <- function(fit) {
  added <- list(
    format = 3L, margins = "ranks", ties = if (fit$method != "mcde") "average",
    screen = if (fit$method == "reweighted") FALSE, effective_nobs = as.double(fit$nobs),
    n_weightless = 0L, prior_weights = NULL
  )
  replace(fit, names(added), added)
}

from_format_3 <- function(fit) {
  added <- list(
    format = 4L, frame = NULL, candidates = NULL, checks = NULL, likelihood_rows = fit$effective_nobs
  )
  replace(fit, names(added), added)
}

# The family's class in the copula package ("" for none) is an attribute, so the fields stay.
new_fit <- function(record, call = NULL, rows = NO_ROWS) {
  if (count_left_out(record) == 0L) {
    rows$dropped_rows <- integer()
  }
  fields <- c(list(call = call), record[names(record) != "r_class"], rows)
  classes <- c(if (!is.null(record[["vine"]])) "mcde_vine", "mcde")
  structure(new_result(fields, classes), r_class = record$r_class)
}

# Release 0.1.1 saved no class. R names each of its families as mcde does, but for "normal".
r_class_of <- function(fit) {
  saved <- attr(fit, "r_class")
  if (is.null(saved)) paste0(sub("gaussian", "normal", fit$family), "Copula") else saved
}

check_fit <- function(fit) {
  if (!inherits(fit, "mcde")) {
    abort("Expected a fit from fit_copula(), mcde() or the like; got ", describe(fit), ".")
  }
  readable(fit)
}

write_mcde <- function(fit, file, remove_data = FALSE) {
  path <- path.expand(check_string(file))
  if (!inherits(fit, "mcde_joint")) {
    call_python("save", list(fit = check_fit(fit), path = path, remove_data = remove_data))
  } else if (check_flag(remove_data)) {
    abort(
      "remove_data is for fits. The file of a joint has no rows, but an empirical margin is the ",
      "values of its column. To share none, use parametric margins."
    )
  } else {
    call_python("save_joint", list(joint = pack_joint(fit), path = path))
  }
  invisible(fit)
}

read_mcde <- function(file) {
  record <- call_python("load", list(path = path.expand(check_string(file))))
  if (is.null(record[["copula"]])) new_fit(record) else new_joint(record)
}
