# Starting Python, and the one way into it.

python <- new.env(parent = emptyenv())

mcde_config <- function() {
  c(call_python("versions"), reticulate_version = format(utils::packageVersion("reticulate")))
}

glue <- function() {
  if (is.null(python$glue)) {
    check_python_package()
    python$glue <- reticulate::import_from_path("mcde_r", system.file("python", package = "mcde"))
    reg.finalizer(python, function(python) python$glue$stop_workers(), onexit = TRUE)
  }
  python$glue
}

check_python_package <- function() {
  # As the first import, this also makes reticulate prefer an environment named r-mcde.
  module <- tryCatch(
    without_poetry_alarm(reticulate::import("mcde")),
    error = function(error) abort_setup("could not be loaded: ", trimws(conditionMessage(error)))
  )
  if (!reticulate::py_has_attr(module, "MCDE")) {
    abort_setup("is not installed: what Python finds under that name is something else.")
  }
  found <- reticulate::py_to_r(reticulate::py_get_attr(module, "__version__"))
  # The plots use private functions of mcde, which hold only within a minor version.
  needed <- utils::packageVersion("mcde")[, 1:2]
  if (numeric_version(sub("^([0-9]+\\.[0-9]+).*", "\\1", found)) != needed) {
    abort_setup(
      "has version ", found, ", but this R package needs ", format(needed), ".x. Install both ",
      "from the same checkout."
    )
  }
}

abort_setup <- function(...) {
  abort(
    "The Python package mcde ", ..., "\n",
    if (reticulate::py_available()) {
      c("The Python in use is ", reticulate::py_config()$python, ".\n")
    },
    "Run install_mcde() with the path or git URL of mcde, or set RETICULATE_PYTHON to a Python ",
    "that has it. Then restart R.",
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
