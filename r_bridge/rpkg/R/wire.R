# Values as they cross to and from Python; inst/python/mcde_r/_wire.py is the other end.

packed <- function(kind, ...) {
  structure(list(.kind = kind, ...), class = "mcde_packed")
}

as_bytes <- function(x) {
  writeBin(as.double(x), raw(), endian = "little")
}

pack_vector <- function(x) {
  packed("vector", bytes = as_bytes(x))
}

pack_matrix <- function(x, ordered = integer()) {
  packed(
    "matrix",
    bytes = as_bytes(x),
    ordered = as.list(unname(ordered) - 1L),
    dim = as.list(dim(x)),
    names = if (!is.null(colnames(x))) as.list(enc2utf8(colnames(x)))
  )
}

# The numbers of a factor's levels are no measurements, so Python must not judge them as such.
pack_table <- function(x) {
  pack_matrix(x, which(attr(x, "is_factor")))
}

# reticulate would turn an NA into a number, TRUE or "NA", so none may cross.
to_python <- function(x, name) {
  if (is.null(x) || inherits(x, "mcde_packed")) {
    return(unclass(x))
  }
  if (inherits(x, "mcde")) {
    return(list(.kind = "fit", json = check_fit(x)$json))
  }
  if (is.list(x)) {
    return(lapply(x, to_python, name))
  }
  if (!is.atomic(x)) {
    abort(name, " must be a number, a string or a logical value; got ", describe(x), ".")
  }
  if (anyNA(x)) {
    abort(name, " must not be NA.")
  }
  x <- as.vector(x)
  if (is.character(x)) {
    x <- enc2utf8(x)
  }
  if (length(x) == 1L) x else as.list(x)
}

from_python <- function(x) {
  if (!is.list(x)) {
    return(nan_as_na(x))
  }
  if (is.null(x[[".kind"]])) {
    return(lapply(x, from_python))
  }
  value <- switch(x[[".kind"]],
    array = unpack_array(x),
    text = vapply(x$items, function(item) if (is.null(item)) NA_character_ else item, "",
      USE.NAMES = FALSE
    ),
    frame = data.frame(lapply(x$columns, from_python), row.names = from_python(x$rows))
  )
  names(value) <- from_python(x$names)
  value
}

unpack_array <- function(x) {
  dim <- unlist(x$dim)
  values <- as.vector(nan_as_na(readBin(x$bytes, "double", prod(dim), endian = "little")), x$mode)
  if (length(dim) > 1L) array(values, dim) else values
}

nan_as_na <- function(x) {
  if (is.double(x)) replace(x, is.nan(x), NA_real_) else x
}
