# The call of each result, and update().

update.mcde <- function(object, formula., ..., evaluate = TRUE) {
  call <- readable(object)[["call"]]
  if (is.null(call)) {
    abort("This result came from a file that does not record its call. Fit the table again.")
  }
  changes <- as.list(match.call(expand.dots = FALSE)$...)
  if (!is_named(changes) || !(missing(formula.) || inherits(formula., "formula"))) {
    abort("Name each argument that changes, as in update(fit, family = \"t\").")
  }
  if (!missing(formula.)) {
    changes$formula <- updated_formula(object, formula.)
  }
  call <- changed(call, changes)
  if (check_flag(evaluate)) eval(call, parent.frame()) else call
}

update.mcde_family_selection <- update.mcde
update.mcde_power_selection <- update.mcde

updated_formula <- function(result, change) {
  fit <- if (inherits(result, "mcde")) result else held_fit(result)
  before <- c(fitting_call(result$call)[["formula"]], sum_of(lapply(fit$columns, as.name)))[[1L]]
  check_removed(change, all.vars(before))
  after <- stats::update.formula(eval(before), change)
  has_response <- length(after) == 3L && !identical(after[[2L]], quote(.))
  as.call(as.list(after)[if (has_response) 1:3 else c(1L, length(after))])
}

# The options of reweight() go to it, and the others to the fit inside it.
changed <- function(call, changes) {
  if (is_reweighting(call)) {
    is_inner <- !names(changes) %in% names(formals(reweight))
    if (any(is_inner) && !is.call(call$fit)) {
      abort(
        "The first fit came from a file that does not record its call, so ",
        names(changes)[is_inner][1L], " cannot change. Fit the table again."
      )
    }
    call$fit <- changed(call$fit, changes[is_inner])
    changes <- changes[!is_inner]
  }
  for (name in names(changes)) {
    if (!is.null(changes[[name]]) || name %in% names(call)) call[[name]] <- changes[[name]]
  }
  call
}

is_reweighting <- function(call) {
  is.call(call) && identical(call[[1L]], quote(mcde::reweight))
}

fitting_call <- function(call) {
  if (is_reweighting(call)) fitting_call(call$fit) else if (is.call(call)) call
}

reweighting_call <- function(call, start) {
  call[[1L]] <- quote(mcde::reweight)
  call$fit <- if (!is.null(start)) start else if (is.name(call$fit)) call$fit
  if (!is.null(call$fit)) call
}

held_name <- function(result) {
  if (inherits(result, "mcde_family_selection")) "best" else "results"
}

held_fit <- function(result) {
  readable(result)[[held_name(result)]]
}

with_call <- function(result, call) {
  result$call <- call
  if (!inherits(result, "mcde")) {
    result[[held_name(result)]]$call <- call_of_choice(call, held_fit(result))
  }
  result
}

# The call that gives the chosen fit without choosing again.
call_of_choice <- function(selection, fit) {
  estimator <- if (fit$method == "mcde") "mcde" else "pseudo_mle"
  call <- selection[names(selection) %in% c("", names(formals(estimator)))]
  call[[1L]] <- call("::", quote(mcde), as.name(estimator))
  if (!is.null(call[["family"]])) { # only the power was chosen
    return(changed(call, list(power = fit$power)))
  }
  call <- changed(call, list(
    family = fit$family, rotation = if (fit$rotation != 0) as.double(fit$rotation),
    structure = if (fit$structure != "unstructured") fit$structure,
    fixed = if (length(fit$fixed) > 0L) coef(fit)[fit$fixed],
    ties = if (fit$method == "pseudo_mle" && fit$ties == "interval") fit$ties
  ))
  if (identical(fit$quadrants, "lower") && fit$pairwise) {
    call$pairwise <- TRUE
  }
  if (fit$method == "reweighted") bquote(mcde::reweight(fit = .(call), screen = TRUE)) else call
}
