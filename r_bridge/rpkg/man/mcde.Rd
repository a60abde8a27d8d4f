\name{mcde}
\alias{mcde}
\alias{pseudo_mle}
\alias{mcde-package}
\title{Fit a Copula}
\description{
\code{mcde} matches a copula's distribution function to the empirical copula,
which limits the pull of outlying rows and stays consistent under ties.
\code{pseudo_mle} maximises the pseudo-likelihood on average ranks, as
\code{copula::fitCopula(method = "mpl")} does. It is the more efficient of the
two when the family is right and the data are clean and free of heavy ties.
}
\usage{
mcde(data, family, divergence = "beta", power = NULL, rotation = NULL,
     structure = NULL, fixed = NULL, pairwise = FALSE, leave_one_out = FALSE,
     missing = "raise", maxiter = 200, cov_type = "rank", solver = "scoring")

pseudo_mle(data, family, rotation = NULL, structure = NULL, fixed = NULL,
           pairwise = FALSE, missing = "raise", maxiter = 200)
}
\arguments{
\item{data}{A matrix, data frame, tibble or time series, one row an
  observation. Columns are numbers, logical values or ordered factors. Only
  their ranks matter, so raw data and pseudo-observations give the same fit.}
\item{family}{\code{"clayton"}, \code{"gumbel"}, \code{"frank"}, \code{"joe"},
  \code{"gaussian"} (or \code{"normal"}) or \code{"t"} (or \code{"student"}),
  \code{"amh"}, \code{"bb1"} (two columns only), or
  an object of the \pkg{copula} package; see below.}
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
\item{cov_type}{\code{"known-margins"} gives the covariance of the paper's
  Proposition 1. It ignores that the data are ranked, so it is for comparison with
  the paper and not for inference.}
\item{solver}{\code{"sgd"} is the paper's stochastic gradient algorithm, which
  \code{\link{set.seed}} governs. It reaches the same estimate, more slowly.}
}
\section{Copula objects}{
\code{family} may be a \code{claytonCopula}, \code{gumbelCopula},
\code{frankCopula}, \code{joeCopula}, \code{amhCopula}, \code{normalCopula} or
\code{tCopula}, or a
\code{rotCopula} of one. The object brings its dimension, \code{dispstr},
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
\code{mcde_ties_warning}.
}
\value{
A fit of class \code{"mcde"}; see \link{mcde-methods}. It is a list of plain R
data, which \code{\link{saveRDS}} keeps whole. It holds the ranks of the data and
not their values. Beside what the methods give, these elements are public:
\code{family}, \code{rotation}, \code{structure}, \code{divergence},
\code{power}, \code{columns}, \code{converged}, \code{at_bound}, \code{loss} and
\code{n_dropped}.
}
\references{
Eguchi, S. and Kato, S. (2025). Minimum copula divergence for robust estimation.
arXiv:2502.16831.
}
\seealso{\code{\link{install_mcde}} for the set-up, \code{\link{as_copula}},
\code{\link{reweight}}, \code{\link{select_family}},
\code{\link{goodness_of_fit}}, \code{\link{bootstrap_fit}},
\code{\link{plot.mcde}}}
\examples{
returns <- diff(log(EuStockMarkets))
summary(mcde(returns, "gumbel", rotation = 180))
mcde(returns, "t", fixed = c(df = 7), pairwise = TRUE)
pseudo_mle(returns, "t", structure = "exchangeable")
}
