# To and from the objects of the VineCopula package.

as_vinecopula <- function(fit) {
  record <- fitted_record(fit)
  need_package("VineCopula")
  if (is.null(record$vine) && record$dim == 2L) {
    pair <- call_vine("to_bicop", copula = record)
    return(VineCopula::BiCop(pair$family, pair$par, pair$par2))
  }
  parts <- call_vine("to_matrices", copula = record, names = as.list(fit$columns))
  VineCopula::RVineMatrix(parts$Matrix, parts$family, parts$par, parts$par2, parts$names)
}

# A vine with given parameters, and no data.
as_vine <- function(x) {
  if (inherits(x, "mcde_fixed_vine")) {
    return(readable(x))
  }
  record <- if (inherits(x, "RVineMatrix")) {
    parts <- lapply(x[c("Matrix", "family", "par", "par2")], function(part) pack_matrix(unname(part)))
    call_vine("of_matrices", parts = parts, names = if (!is.null(x$names)) as.list(x$names))
  } else if (inherits(x, "mcde")) {
    call_vine("of_copula", copula = fitted_record(x), names = as.list(x$columns))
  } else {
    abort("as_vine() takes an RVineMatrix or a fit; got ", describe(x), ".")
  }
  new_result(record, "mcde_fixed_vine")
}

bicop_record <- function(pair) {
  if (length(pair$family) != 1L) {
    abort("The BiCop holds several copulas. Give one.")
  }
  record <- call_vine("of_bicop", code = as.integer(pair$family), par = pair$par, par2 = pair$par2)
  c(record, list(structure = NULL, is_free = rep(TRUE, length(record$params))))
}

print.mcde_fixed_vine <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_of_dots("print", ...)
  cat("Vine of ", length(readable(x)$columns), " columns, with given parameters\n\n", sep = "")
  print_notes(print_edges(x$edges, digits))
  invisible(x)
}

summary.mcde_fixed_vine <- function(object, ...) {
  warn_of_dots("summary", ...)
  readable(object)$edges
}

coef.mcde_fixed_vine <- function(object, ...) {
  warn_of_dots("coef", ...)
  readable(object)$coefficients
}

tidy.mcde_fixed_vine <- function(x, ...) {
  warn_of_dots("tidy", ...)
  data.frame(term = as.character(names(coef(x))), estimate = coef(x), row.names = NULL)
}

plot.mcde_fixed_vine <- plot.mcde_vine
predict.mcde_fixed_vine <- predict.mcde
simulate.mcde_fixed_vine <- simulate.mcde
