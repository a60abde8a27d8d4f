"""What a user can read off each kind of object, through the public API alone."""

import re

import numpy as np

import mcde
import mcde_rpy2
from tests.release.samples import points

# A summary repeats the warnings of its fit, which are recorded apart from the numbers.
_WARNING = re.compile(r"\nWarning: .*(\n  .*)*")


def view(thing):
    if isinstance(thing, dict):
        return {name: view(part) for name, part in thing.items()}
    for kind, function in _VIEWS.items():
        if isinstance(thing, kind):
            return function(thing)
    return _model(thing) if is_model(thing) else thing


def is_model(thing):
    """The class of the reweighted model is not exported."""
    return hasattr(thing, "exog_names")


def _read(thing, names):
    return {name: view(getattr(thing, name)) for name in names.split()}


def or_refusal(function, *arguments):
    """What an object refuses to do, and why, is part of the record."""
    try:
        return function(*arguments)
    except (TypeError, ValueError) as error:
        if not re.search("needs the rows|has no density|holds no code", str(error)):
            raise
        return [type(error).__name__, str(error)]


def _text(summary):
    text = _WARNING.sub("", summary.as_text())
    return re.sub(r"-(0\.0+)\b", r" \1", text).splitlines()  # rounding decides the sign of a zero


def _copula(copula):
    names = "dim params param_names theta rho corr structure df flip weights"
    held = " ".join(name for name in names.split() if hasattr(copula, name))
    return _read(copula, held) | {"tau": copula.kendall_tau(), "tails": copula.tail_dependence()}


def _model(model):
    names = "family rotation structure fixed pairwise nobs n_dropped dim column_names exog_names"
    if isinstance(model, mcde.MCDE):
        names += " divergence power leave_one_out"
    return _read(model, f"{names} endog_names") | {"repr": repr(model)}


def _results(results):
    names = "model params bse tvalues at_bound copula converged loss nobs df_model df_resid"
    seen = _read(results, f"{names} cov_type use_t") | {
        "class": type(results).__name__,
        # A tiny p-value magnifies an error in z by z^2, and its log does not.
        "log_pvalues": np.log(results.pvalues.clip(lower=1e-300)),
        "cov_params": results.cov_params(),
        "conf_int": results.conf_int(0.1),
        "implied_dependence": results.implied_dependence(0.1),
        "summary": _text(results.summary()),
    }
    if hasattr(results, "llf"):
        seen |= _read(results, "llf aic bic")
    if isinstance(results, mcde.ReweightedResults):
        seen["contamination"] = results.contamination
        seen["rows"] = or_refusal(lambda: _read(results, "outliers outlier_scores weights"))
    return seen


def rows(model):
    return or_refusal(lambda: [model.pseudo_observations(ties) for ties in ("max", "min")])


def _bootstrap(boot):
    names = "results params bse replicates n_at_bound n_boot n_failed block_length"
    return _read(boot, names) | {
        "cov_params": boot.cov_params(),
        "conf_int": boot.conf_int(0.2),
        "summary": _text(boot.summary(alpha=0.2)),
    }


def _goodness_of_fit(test):
    names = "results statistic pvalue replicates n_at_bound n_boot n_failed pairwise"
    return _read(test, names) | {"summary": _text(test.summary())}


def _boundedness(found):
    # The top of a smooth hill is located only to the square root of the precision of its height.
    return _read(found, "copula power corner_limit supremum") | {
        "location": np.sort(found.location).round(3),  # the surface is symmetric
        "surface": found.surface(points(2)),
    }


def _own_family(family):
    return _read(family, "name independence") | {
        "repr": repr(family),
        "range": family.theta_range(),
    }


_VIEWS = {
    mcde.Copula: _copula,
    mcde.ArchimedeanFamily: _own_family,
    mcde.PsiDivergence | mcde.UDivergence: lambda divergence: type(divergence).__name__,
    mcde.EmpiricalCopula: lambda c: _read(c, "nobs dim") | {"cdf": c.cdf(points(c.dim))},
    mcde.CopulaResults: _results,
    mcde.BootstrapResults: _bootstrap,
    mcde.GoodnessOfFit: _goodness_of_fit,
    mcde.PowerSelection: lambda s: _read(s, "power results scores fold_scores") | {"repr": repr(s)},
    mcde.FamilySelection: lambda s: _read(s, "table best set_aside") | {"repr": repr(s)},
    mcde.DivergenceResult: lambda d: _read(d, "value error message") | {"float": float(d)},
    mcde.PowerBoundedness: _boundedness,
    mcde_rpy2.RFit: lambda fit: _read(fit, "params bse cov llf converged copula"),
    Exception: lambda error: [type(error).__name__, str(error)],
}


def evaluated(copula):
    """Every function of a copula, at a few points."""
    u = points(copula.dim)
    names = ["cdf", "logcdf", "pdf", "logpdf"]
    names += [f"{name}_gradient" for name in names] + ["rosenblatt", "inverse_rosenblatt"]
    seen = {name: or_refusal(getattr(copula, name), u) for name in names}
    return seen | {"rvs": copula.rvs(4, rng=0), "rho": copula.spearman_rho(), "repr": repr(copula)}


def drawn(plot, **options):
    """The labels, lines and points of a plot."""
    from matplotlib.collections import PathCollection
    from matplotlib.contour import ContourSet
    from matplotlib.figure import Figure

    ax = plot(Figure().add_subplot(), **options)
    legend = ax.get_legend()
    return {
        "labels": [ax.get_title(), ax.get_xlabel(), ax.get_ylabel()],
        "legend": legend and [text.get_text() for text in legend.get_texts()],
        "lines": [list(line.get_xydata().T) for line in ax.lines],
        "points": [
            list(np.asarray(artist.get_offsets()).T)
            for artist in ax.collections
            if isinstance(artist, PathCollection)
        ],
        "levels": [artist.levels for artist in ax.collections if isinstance(artist, ContourSet)],
    }
