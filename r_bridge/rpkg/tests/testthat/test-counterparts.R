# Every public function, method and option of the Python library is in R, or is excused here.

# The R functions that do the work of each. A method stands for itself in every subclass.
IN_R <- list(
  fit = "fit_copula", MCDE = "mcde", MCDE.fit = "mcde", PseudoMLE = "pseudo_mle", PseudoMLE.fit = "pseudo_mle",
  MCDE.pseudo_observations = "pseudo_observations", PseudoMLE.pseudo_observations = "pseudo_observations",
  ReweightedModel.fit = "reweight", ReweightedModel.pseudo_observations = "pseudo_observations",
  pseudo_observations = "pseudo_observations", check_data = "check_data",
  divergence = "copula_divergence", load = "read_mcde",
  select_family = "select_family", select_power = "select_power",
  PowerSelection.plot = "plot.mcde_power_selection",
  Copula.cdf = "predict.mcde", Copula.logcdf = "predict.mcde", Copula.pdf = "predict.mcde",
  Copula.logpdf = "predict.mcde", Copula.sf = "predict.mcde", Copula.rosenblatt = "predict.mcde",
  Copula.inverse_rosenblatt = "predict.mcde", Copula.rvs = "simulate.mcde",
  Copula.kendall_tau = "implied_dependence", Copula.tail_dependence = "implied_dependence",
  Copula.conditional_cdf = "predict.mcde", Copula.conditional_ppf = "predict.mcde",
  select_vine = "select_vine", VineResults.pair = "vine_pair", VineResults.plot = "plot.mcde_vine",
  Vine.cdf = "predict.mcde", Vine.to_frame = "summary.mcde_fixed_vine",
  Vine.to_vinecopula = "as_vinecopula",
  Copula.spearman_rho = "spearman_rho",
  CopulaResults.bootstrap = "bootstrap_fit", CopulaResults.conf_int = "confint.mcde",
  CopulaResults.cov_params = "vcov.mcde", CopulaResults.goodness_of_fit = "goodness_of_fit",
  CopulaResults.implied_dependence = "implied_dependence", CopulaResults.joint = "joint",
  CopulaResults.plot = "plot_contours", CopulaResults.plot_cdf = "plot_cdf",
  CopulaResults.plot_loss = "plot_loss", CopulaResults.plot_power = "plot_power",
  CopulaResults.plot_tails = "plot_tails", CopulaResults.reweight = "reweight",
  CopulaResults.save = "write_mcde", CopulaResults.summary = "summary.mcde",
  CopulaResults.summary2 = "summary.mcde", CopulaResults.t_test = "wald_test",
  CopulaResults.wald_test = "wald_test",
  BootstrapResults.conf_int = "confint.mcde_bootstrap", BootstrapResults.cov_params = "vcov.mcde_bootstrap",
  BootstrapResults.summary = "summary.mcde_bootstrap", GoodnessOfFit.summary = "summary.mcde_test",
  Joint = "joint", Joint.cdf = "predict.mcde_joint", Joint.logpdf = "predict.mcde_joint",
  Joint.design_event = "design_event", Joint.from_unit = "from_unit", Joint.to_unit = "to_unit",
  Joint.margin_params = "summary.mcde_joint", Joint.summary = "summary.mcde_joint",
  Joint.plot_margins = c("plot.mcde_joint", "plot_qq"),
  Joint.plot_simulated = c("plot.mcde_joint", "plot_simulated"),
  Joint.plot_return_periods = c("plot.mcde_joint", "plot_periods"),
  Joint.probability = "probability", Joint.quantile = "quantile.mcde_joint",
  Joint.return_period = "return_period", Joint.risk = "risk", Joint.rvs = "simulate.mcde_joint",
  Joint.save = "write_mcde", Answer.conf_int = "confint.mcde_answer",
  Answers.conf_int = "confint.mcde_answer"
)

RENAMED <- c(
  alpha = "level", size = "nsim", u = "newdata", v = "newdata", x = "newdata", q = "probs",
  path = "file", r_matrix = "hypothesis", copula = "fit", options = "..."
)

EXCUSED_OPTIONS <- list(
  "set.seed() governs the draws" = "rng",
  "base graphics draw on the current device" = "ax",
  "print() and its digits format a summary" = c("title", "float_format"),
  "these belong to statsmodels' own tests" = c("cov_p", "use_t", "use_f", "scalar")
)

# A class stands for its methods too.
EXCUSED <- list(
  "R gets these from other functions, and never builds them" = c(
    "Answer()", "Answers()", "BootstrapResults()", "Copula()", "CopulaResults()", "DivergenceResult()",
    "FamilySelection()", "GoodnessOfFit()", "PowerSelection()", "ReturnPeriod()",
    "VineResults()", "ReweightedVineResults()", "ReweightedModel()",
    "ReweightedResults()", "Risk()", "Bounds()", "TailDependence()"
  ),
  "they take Python functions" = c("ArchimedeanFamily", "OwnCopula", "PsiDivergence", "UDivergence"),
  "they serve the study of estimators, not the analysis of a table" = c(
    "Mixture", "PowerBoundedness", "estimating_function", "influence_function", "power_boundedness",
    "sample_contaminated_margin", "Copula.cdf_gradient", "Copula.logcdf_gradient",
    "Copula.logpdf_gradient", "Copula.pdf_gradient"
  ),
  "the package copula has F.n, and plot(fit, 'cdf') gives its values" = "EmpiricalCopula",
  "a fit with every parameter fixed has that loss" = c(
    "MCDE.loss", "PseudoMLE.loss", "PseudoMLE.loglike", "ReweightedModel.loss"
  ),
  "write_mcde() and read_mcde() hold the same text" = c("from_json", "CopulaResults.to_json", "Joint.to_json"),
  "as_vine() takes these as one RVineMatrix" = c("Vine()", "Vine.from_vinecopula"),
  "these only refuse, and name the fit of a pair" = paste0(
    "VineResults.", c("goodness_of_fit", "plot_cdf", "plot_loss", "plot_power", "plot_tails")
  ),
  "pyvinecopulib is a Python package" = c("Vine.from_pyvinecopulib", "Vine.to_pyvinecopulib"),
  "a fit takes it as rotation" = "Rotated"
)

# The options of each public callable. A family's own class is reached in R by the family's name.
python_surface <- function() {
  mcde_config()
  found <- reticulate::import("runpy")$run_path(test_path("fixtures", "surface.py"))
  lapply(found$SURFACE, function(options) as.character(unlist(options)))
}

lacking_in_r <- function(surface) {
  excused <- unlist(EXCUSED)
  is_excused <- function(name) any(c(name, paste0(name, "()"), sub("[.].*", "", name)) %in% excused)
  lacking <- function(name) {
    if (is.null(IN_R[[name]])) {
      return(if (!is_excused(name)) name)
    }
    taken <- unlist(lapply(IN_R[[name]], function(f) names(formals(get(f, asNamespace("mcde"))))))
    options <- setdiff(surface[[name]], unlist(EXCUSED_OPTIONS))
    sprintf("%s(%s)", name, options[!options %in% taken & !RENAMED[options] %in% taken])
  }
  as.character(unlist(lapply(names(surface), lacking)))
}

test_that("all that Python offers is in R, or has a stated reason not to be", {
  surface <- python_surface()
  expect_identical(lacking_in_r(surface), character())
  listed <- c(names(IN_R), sub("()", "", unlist(EXCUSED), fixed = TRUE))
  expect_identical(setdiff(listed, names(surface)), character())
  expect_identical(
    lacking_in_r(list(MCDE = c("data", "novelty"), Joint.novelty = character())),
    c("MCDE(novelty)", "Joint.novelty")
  )
})
