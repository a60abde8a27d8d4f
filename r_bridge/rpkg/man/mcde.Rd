\name{mcde}
\alias{mcde}
\alias{pseudo_mle}
\title{Fit a Copula by Minimum Divergence or Pseudo-Likelihood}
\description{
\code{mcde} matches a copula's distribution function to the empirical copula,
which limits the pull of outlying rows and stays consistent under ties.
\code{pseudo_mle} maximises the pseudo-likelihood on average ranks, as
\code{copula::fitCopula(method = "mpl")} does. It is the more efficient of the
two when the family is right and the data are clean and free of heavy ties.
With \code{ties = "interval"} it allows for those too.
}
\usage{
mcde(data, family, divergence = "beta", power = NULL, rotation = NULL,
     structure = NULL, fixed = NULL, pairwise = FALSE, leave_one_out = FALSE,
     missing = "raise", maxiter = 200, cov_type = "rank", solver = "scoring",
     ..., quadrants = "lower", cov_kwds = NULL, weights = NULL,
     margins = "ranks", formula = NULL, subset = NULL, na.action = NULL)

pseudo_mle(data, family, rotation = NULL, structure = NULL, fixed = NULL,
           pairwise = FALSE, missing = "raise", maxiter = 200,
           cov_type = "rank", cov_kwds = NULL, ..., ties = "average",
           weights = NULL, margins = "ranks", formula = NULL, subset = NULL,
           na.action = NULL)
}
\arguments{
\item{data}{A matrix, data frame, tibble or time series, one row an
  observation. Columns are numbers, logical values or ordered factors. By default only
  their ranks matter, so raw data and pseudo-observations give the same fit.
  But only raw data let \code{\link{check_data}}, which every fit runs, see a mistake.
  The times of a \code{zoo} or \code{xts} object label the rows. A formula may come
  before \code{data}; see below.}
\item{formula, subset, na.action}{See the section on formulas.}
\item{family}{\code{"clayton"}, \code{"gumbel"}, \code{"frank"}, \code{"joe"},
  \code{"gaussian"} (or \code{"normal"}) or \code{"t"} (or \code{"student"}),
  \code{"amh"} or \code{"independence"}. For two columns also \code{"bb1"}, \code{"bb6"},
  \code{"bb7"}, \code{"bb8"}, \code{"tawn"}, \code{"galambos"}, \code{"husler-reiss"} or
  \code{"plackett"}. Or a copula object; see below.}
\item{divergence}{\code{"beta"}, \code{"alpha"} or \code{"gamma"}, or a named
  member: \code{"hellinger"}, \code{"extended-kl"}, \code{"cramer-von-mises"},
  \code{"itakura-saito"}, \code{"geometric-mean"} or \code{"harmonic-mean"}.}
\item{power}{The exponent of the divergence: by default 0.1, or that of the
  named member.}
\item{rotation}{0 (the default), 90, 180 or 270. Before the family is fitted, 90
  flips the first column, 270 the second and 180 all.}
\item{structure}{The correlation matrix of a Gaussian or t copula:
  \code{"unstructured"} (the default), \code{"exchangeable"}, \code{"ar1"} or
  \code{"toeplitz"}. \code{"un"}, \code{"ex"} and \code{"toep"} work too.}
\item{fixed}{A named vector or list of parameters to hold at given values, such
  as \code{c(df = 4)}. The names are those that \code{coef} shows.}
\item{pairwise}{Whether to sum the loss over all pairs of columns. Use it for
  Gaussian and t copulas of many columns.}
\item{leave_one_out}{Whether to keep a row from counting itself in the ranks and
  the empirical copula. That removes most of the upward bias in small samples
  and many dimensions.}
\item{missing}{\code{"raise"} makes \code{NA} and \code{NaN} an error;
  \code{"drop"} leaves out their rows.}
\item{maxiter}{The most iterations for each local descent.}
\item{cov_type}{\code{"rank"} for independent rows, \code{"HAC"} for rows in order
  of time, or \code{"cluster"} for rows in independent groups. All allow for the
  ranking, and none changes the estimate. \code{mcde} also takes
  \code{"known-margins"}, the covariance of the paper's Proposition 1. That ignores
  the ranking, so it is for comparison with the paper and not for inference.}
\item{cov_kwds}{A named list of settings for \code{"HAC"} or \code{"cluster"}; see
  below.}
\item{quadrants}{\code{"lower"} is the paper's estimator. \code{"all"}, our
  extension, compares all four quadrants around each row. Use it for tied or ordinal
  data, small samples and negative dependence. It is always pairwise, and has no use
  for \code{leave_one_out}.}
\item{ties}{\code{"average"} takes the density at average ranks, which heavy ties
  bias. \code{"interval"} takes the mass of the box of ranks that each row could
  have, which suits ordinal, zero-inflated and rounded columns. Above two columns
  it is then pairwise, unless the ties are slight.}
\item{weights}{A sampling or decay weight for each row of \code{data}. Their scale
  does not matter, so they are not counts. A weight of 0 drops its row, whatever
  that holds. They are matched by position. Only with a formula are they looked up in
  \code{data}.}
\item{margins}{\code{"ranks"}, or \code{"uniform"} for values strictly between 0 and
  1 that are on the copula scale already. Those are not ranked, and the standard
  errors treat the margins as known. \code{pseudo_mle} then gives the estimate of
  \code{copula::fitCopula(method = "ml")}.}
\item{\dots}{Must be empty. The options after it need their full names.}
\item{solver}{\code{"sgd"} is the paper's stochastic gradient algorithm, which
  \code{\link{set.seed}} governs. It reaches the same estimate, more slowly.}
}
\section{Formulas}{
\code{mcde(~ a + log(b), data, "clayton")} fits the terms of a formula that has no
left side. \code{subset}, \code{weights} and the \code{groups} of \code{cov_kwds} are
then looked up in \code{data} first. A dot stands for every column except those
that are named as the weights or the groups.

\code{na.action} is as for \code{\link{lm}}, and by default leaves out incomplete
rows. With \code{na.exclude}, results for each row have \code{NA} in their places.
\code{missing} may be given instead.
}
\section{Rows that depend on each other}{
\code{cov_type = "HAC"} chooses its lags from the data.
\code{cov_kwds = list(maxlags = 10)} gives Newey and West's estimate instead, and
then also takes \code{kernel = "uniform"} in place of \code{"bartlett"}.

\code{cov_type = "cluster"} needs \code{cov_kwds = list(groups = g)}. \code{g} is a
vector or a factor with a label for each row of \code{data}, or for each row that
is used. The label of a dropped row may be \code{NA}. \code{df_correction = FALSE}
leaves out the widening of the errors that stands in for Student's t.

Both take \code{use_correction}, a factor for small samples, which only
\code{"cluster"} applies by default. \code{\link{reweight}} inherits the covariance,
and \code{\link{bootstrap_fit}} draws blocks of rows or whole clusters.
}
\section{Copula objects}{
\code{family} may be a \code{claytonCopula}, \code{gumbelCopula},
\code{frankCopula}, \code{joeCopula}, \code{amhCopula}, \code{normalCopula},
\code{tCopula}, \code{galambosCopula}, \code{huslerReissCopula}, \code{plackettCopula} or
\code{indepCopula}, a \code{rotCopula} of one, or a \code{BiCop} of \pkg{VineCopula}. The object brings its dimension, \code{dispstr},
\code{df.fixed}, fixed parameters and rotation; an argument that contradicts it
is an error. Its free parameters are ignored, because the search needs no start.

The default \code{dispstr} of \pkg{copula} is \code{"ex"}, so
\code{normalCopula(dim = 3)} has one correlation where \code{"normal"} has three.
}
\section{Conditions}{
Errors have the class \code{mcde_error}. Warnings have the class
\code{mcde_warning} and one for their kind, such as \code{mcde_boundary_warning},
\code{mcde_convergence_warning}, \code{mcde_small_sample_warning},
\code{mcde_self_counting_warning}, \code{mcde_contamination_warning} or
\code{mcde_ties_warning}. Three more point to an option or to the table:
\describe{
\item{\code{mcde_disagreement_warning}}{The paper's estimate is far from that of
  \code{quadrants = "all"}.}
\item{\code{mcde_dependent_rows_warning}}{The rows depend on each other in a way
  that \code{cov_type} does not allow for.}
\item{\code{mcde_data_warning}}{A finding of \code{\link{check_data}}.}
}
}
\value{
A fit of class \code{"mcde"}; see \link{mcde-methods}. It is a list of plain R
data, which \code{\link{saveRDS}} keeps whole. It holds the ranks of the data and
not their values, except with \code{margins = "uniform"}. Beside what the methods give, these elements are public:
\code{family}, \code{rotation}, \code{structure}, \code{divergence},
\code{power}, \code{quadrants}, \code{ties}, \code{margins},
\code{cov_type}, \code{cov_kwds} (the settings that
were used, without the groups), \code{columns}, \code{converged}, \code{at_bound},
\code{loss}, \code{effective_nobs} (\code{sum(w)^2 / sum(w^2)}), \code{n_dropped} (rows
with missing values) and \code{n_weightless} (rows of weight 0).
}
\references{
Eguchi, S. and Kato, S. (2025). Minimum copula divergence for robust estimation.
arXiv:2502.16831.
}
\seealso{\code{\link{fit_copula}}, which makes the choices for you; \code{\link{as_copula}},
\code{\link{reweight}}, \code{\link{select_family}},
\code{\link{goodness_of_fit}}, \code{\link{bootstrap_fit}},
\code{\link{plot.mcde}}}
\examples{
pseudo_mle(~ Ozone + Temp, airquality, "gaussian", ties = "interval",
           subset = Month > 5, cov_type = "HAC")
returns <- diff(log(EuStockMarkets))[1:500, ]
summary(mcde(returns, "gumbel", rotation = 180, cov_type = "HAC"))
mcde(returns, "t", fixed = c(df = 7), quadrants = "all", cov_type = "HAC")
week <- (seq_len(500) - 1) \%/\% 5
pseudo_mle(returns, "t", structure = "exchangeable", cov_type = "cluster",
           cov_kwds = list(groups = week))
decay <- 0.999^(nrow(returns):1)
pseudo_mle(returns[, 1:2], "t", weights = decay, cov_type = "HAC")
pseudo_mle(round(100 * returns[, 1:2]), "gaussian", ties = "interval",
           cov_type = "HAC")
}
