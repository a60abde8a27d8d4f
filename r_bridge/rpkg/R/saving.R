# Results as plain, versioned R data, and as Python's JSON.

# What saveRDS() wrote must open in every later release. A change to the fields of any result
# raises this number, and adds an upgrade to readable() and a file to tests/testthat/fixtures.
FORMAT <- 1L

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
  result
}

new_fit <- function(record, call = NULL, row_names = NULL) {
  new_result(c(list(call = call), record, list(row_names = row_names)), "mcde")
}

check_fit <- function(fit) {
  if (!inherits(fit, "mcde")) {
    abort("Expected a fit from mcde() or pseudo_mle(); got ", describe(fit), ".")
  }
  readable(fit)
}

write_mcde <- function(fit, file, remove_data = FALSE) {
  path <- path.expand(check_string(file))
  call_python("save", list(fit = check_fit(fit), path = path, remove_data = remove_data))
  invisible(fit)
}

read_mcde <- function(file) {
  new_fit(call_python("load", list(path = path.expand(check_string(file)))))
}
