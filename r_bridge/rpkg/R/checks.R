# Checks of the arguments that R itself uses. Python checks the others.

abort <- function(..., class = NULL) {
  stop(errorCondition(paste(c(...), collapse = ""), class = c(class, "mcde_error")))
}

describe <- function(x) {
  if (is.null(x) || (is.atomic(x) && is.null(attributes(x)) && length(x) <= 4L)) {
    deparse1(x)
  } else {
    paste0("an object of class ", class(x)[1L])
  }
}

check_string <- function(x) {
  if (!is.character(x) || length(x) != 1L || is.na(x) || !nzchar(x)) {
    abort(deparse(substitute(x)), " must be one string; got ", describe(x), ".")
  }
  x
}

check_flag <- function(x) {
  if (!isTRUE(x) && !isFALSE(x)) {
    abort(deparse(substitute(x)), " must be TRUE or FALSE; got ", describe(x), ".")
  }
  x
}

check_choice <- function(x, options) {
  if (length(x) != 1L || !x %in% options) {
    abort(
      deparse(substitute(x)), " must be one of ", toString(sQuote(options, FALSE)), "; got ",
      describe(x), "."
    )
  }
  as.character(x)
}

check_no_dots <- function(caller, ...) {
  if (...length() > 0L) {
    name <- c(...names(), "")[1L]
    abort(
      caller, "() has no ",
      if (isTRUE(nzchar(name, keepNA = TRUE))) c("option '", name, "'") else "more arguments",
      ". Give each option by its full name; see ?", caller, "."
    )
  }
}

# For methods, whose dots also get what other packages pass to every model.
warn_of_dots <- function(caller, ..., .known = NULL) {
  given <- c(...names(), character(...length()))[seq_len(...length())]
  unused <- given[!given %in% .known]
  if (length(unused) > 0L) {
    shown <- ifelse(is.na(unused) | unused == "", "an unnamed argument", sQuote(unused, FALSE))
    caution(caller, "() does not know ", toString(shown), " for this object, and ignores it.")
  }
}

caution <- function(...) {
  classes <- c("mcde_argument_warning", "mcde_warning")
  warning(warningCondition(paste(c(...), collapse = ""), class = classes))
}

# Python's significance level, from R's confidence level.
significance <- function(level) {
  if (!is.numeric(level) || length(level) != 1L || !isTRUE(level > 0 && level < 1)) {
    abort("The level must lie between 0 and 1, such as 0.95; got ", describe(level), ".")
  }
  1 - level
}
