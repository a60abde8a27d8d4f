# What every call from Python goes through.

# Conditions go back as data, so that nothing is printed and no error unwinds through rpy2.
guarded <- function(f, ...) {
  warnings <- character()
  value <- error <- missing <- NULL
  withCallingHandlers(
    tryCatch(value <- f(...), error = function(e) {
      error <<- conditionMessage(e)
      if (inherits(e, "packageNotFoundError")) missing <<- e$package
    }),
    warning = function(w) {
      warnings <<- union(warnings, conditionMessage(w))
      invokeRestart("muffleWarning")
    },
    message = function(m) invokeRestart("muffleMessage")
  )
  list(value = value, error = error, missing = missing, warnings = warnings)
}

evaluate <- function(code, ...) eval(parse(text = code), environment(evaluate))(...)

version <- function(package) {
  if (requireNamespace(package, quietly = TRUE)) unname(getNamespaceVersion(package))
}

versions <- function() {
  list(R = format(getRversion()), copula = version("copula"), mvtnorm = version("mvtnorm"))
}

# The value of `code` after set.seed(seed), with R's random stream left as it was.
with_seed <- function(seed, code) {
  if (is.null(seed)) return(code)
  saved <- globalenv()$.Random.seed
  on.exit(
    if (is.null(saved)) rm(".Random.seed", envir = globalenv())
    else assign(".Random.seed", saved, envir = globalenv())
  )
  set.seed(seed)
  code
}

dataset <- function(name, package) {
  loadNamespace(package)
  found <- new.env()
  utils::data(list = name, package = package, envir = found)
  data <- found[[name]]
  table <- as.data.frame(data)
  dated <- vapply(table, inherits, NA, "Date")
  dates <- if (any(dated)) format(table[[which(dated)]]) else if (is.matrix(data)) rownames(data)
  list(columns = as.list(table[!dated]), dates = dates)
}
