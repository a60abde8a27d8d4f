# Starting Python, and the one way into it.

python <- new.env(parent = emptyenv())

mcde_config <- function() {
  c(call_python("versions"), reticulate_version = format(utils::packageVersion("reticulate")))
}

glue <- function() {
  if (is.null(python$glue)) {
    start_library()
    python$glue <- import_own("mcde_r")
  }
  python$glue
}

import_own <- function(module) {
  reticulate::import_from_path(module, system.file("python", package = "mcde"))
}

start_library <- function() {
  check_carried()
  # A process keeps the first OpenSSL that it loads. If that is Python's, and older than R's,
  # R can open no socket, as parallel::makeCluster() must. This call loads R's.
  try(libcurlVersion(), silent = TRUE)
  found <- tryCatch(
    without_poetry_alarm({
      reticulate::import("mcde", delay_load = list(environment = "r-mcde")) # only states a preference
      import_own("mcde_r_startup")$start(carried(), STAMP_FILE, installation_stamp())
    }),
    error = function(error) {
      abort_setup(
        "could not be loaded: ", trimws(conditionMessage(error)), "\nRun install_mcde(), or set ",
        "RETICULATE_PYTHON to a Python that has ", toString(third_party_needs()$packages), ".",
        if (!starts_recent_python()) " For Python 3.12 or later, update reticulate to 1.41 or later."
      )
    }
  )
  if (!is_own_version(found)) {
    abort_setup(
      "was imported already, in version ", found, ", but this R package has ", own_version(),
      ". Use the R package before you import mcde yourself."
    )
  }
}

own_version <- function() {
  format(utils::packageVersion("mcde"))
}

is_own_version <- function(version) {
  identical(version, own_version())
}

abort_setup <- function(...) {
  abort(
    "The Python library mcde ", ..., " Then restart R.",
    if (reticulate::py_available()) c("\nThe Python in use is ", reticulate::py_config()$python, "."),
    class = "mcde_setup_error"
  )
}

# Runs a function of inst/python/mcde_r/_tasks.py.
call_python <- function(task, arguments = list()) {
  arguments <- Map(to_python, arguments, names(arguments))
  names(arguments) <- as.character(names(arguments)) # so that an empty list is a dict too
  signal_reply(from_python(glue()$call(task, arguments, interactive())))
}

# The value of a task, after its warnings and any error.
signal_reply <- function(reply) {
  for (found in reply$warnings) {
    class <- paste0("mcde", tolower(gsub("([A-Z])", "_\\1", found$kind)))
    warning(warningCondition(in_r_terms(found$message), class = c(class, "mcde_warning")))
  }
  if (!is.null(reply$error)) {
    abort(in_r_terms(reply$error$message))
  }
  reply$value
}

# Advice is meant to be typed, so the Python in it is respelled.
in_r_terms <- function(text) {
  text <- in_joint_terms(text)
  text <- gsub("=\\{'(\\w+)': (-?[0-9][-0-9.e]*)\\}", "=c(\\1 = \\2)", text)
  spellings <- c(
    "=True" = "=TRUE", "=False" = "=FALSE", "True or False" = "TRUE or FALSE",
    "data.T" = "t(data)", "{'df': 4}" = "c(df = 4)", "PseudoMLE" = "pseudo_mle()",
    "Use MCDE" = "Use mcde()", "[0.1, 0.5, 1]" = "c(0.1, 0.5, 1)", "=[...]" = "=c(...)",
    "MCDE.__init__()" = "mcde()", "Call reweight on" = "Call reweight() on",
    "{'groups': ...}" = "list(groups = ...)", "{'groups': labels}" = "list(groups = labels)",
    "data['firm']; got None" = "data$firm; got NULL", "mcde.check_data" = "check_data()",
    "with goodness_of_fit." = "with goodness_of_fit().", "it by NaN" = "it by NA",
    "the index (index_col= in pandas.read_csv)" = "the row names (row.names= in read.csv)",
    "make them the index" = "make them the row names", "sep= and skiprows=" = "sep= and skip=",
    "model.pseudo_observations()" = "pseudo_observations(fit)",
    "pseudo_observations to" = "pseudo_observations() to",
    "res.pair(" = "vine_pair(fit, ", "res.edges" = "fit$edges",
    "outlier_reasons names" = "outlier_reasons() names", "mcde.fit" = "fit_copula()",
    "data[list(structure.names)]" = "them in the order of the vine",
    "or MCDE with" = "or mcde() with",
    "data.diff().dropna()" = "diff(as.matrix(data))", "data.drop_duplicates()" = "unique(data)"
  )
  for (spelling in names(spellings)) {
    text <- gsub(spelling, spellings[[spelling]], text, fixed = TRUE)
  }
  rows <- regexpr("(?<=the first in row )[0-9]+", text, perl = TRUE) # Python counts from 0
  regmatches(text, rows) <- as.character(as.integer(regmatches(text, rows)) + 1L)
  text
}

# Python's generator is seeded from R's, so that set.seed() governs it.
draw_seed <- function() {
  as.list(sample.int(.Machine$integer.max, 2L))
}
