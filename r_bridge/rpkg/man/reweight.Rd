\name{reweight}
\alias{reweight}
\alias{outliers}
\alias{outlier_reasons}
\alias{outlier_scores}
\alias{weights.mcde}
\title{Refit Without the Outliers, and Find Them}
\description{
\code{reweight} sets aside rows that are far too unlikely, ranks the rest again
and weighs each by the chance that it comes from the copula. It is deterministic,
and extends the method of Eguchi and Kato. It keeps the \code{weights} and
\code{margins} of the fit. Ties that matter enter as intervals, as in
\code{\link{pseudo_mle}}.
}
\usage{
reweight(fit, maxiter = 200, cov_type = NULL, cov_kwds = NULL, screen = FALSE)
outliers(fit)
outlier_reasons(fit)
outlier_scores(fit)
\method{weights}{mcde}(object, ..., type = NULL)
}
\arguments{
\item{fit, object}{For \code{reweight} and \code{weights}, any fit; see \code{\link{mcde}}. For the
  others, the result of \code{reweight} or \code{\link{fit_copula}}, or a reweighted vine.}
\item{maxiter}{The most iterations for each local descent.}
\item{cov_type, cov_kwds}{As for \code{\link{pseudo_mle}}. By default a
  \code{"HAC"} or \code{"cluster"} covariance is inherited. A fit from
  \code{\link{read_mcde}} or from release 0.1.1 does not know which rows were
  dropped, so it takes \code{groups} only for the rows that were used.}
\item{screen}{Whether also to set aside rows whose values are gross errors, such as
  -999 or a wrong unit, and tight clusters in a corner. Ranks alone take both for
  dependence. A fit from release 0.1.1 must be made again first.}
\item{type}{\code{"robustness"}, the default for a reweighted fit, or \code{"prior"},
  the default for any other.}
\item{\dots}{Not used.}
}
\value{
\code{reweight} gives a fit, whose element \code{contamination} is the estimated
share of rows that do not come from the copula. The others give a value for each
row of the data, with its row names, and \code{NA} for a row that was dropped,
for a missing value or a weight of 0:
\item{outliers}{Whether the row is more likely contamination than not.}
\item{outlier_reasons}{Why the row was flagged, with the column where there is one;
  \code{""} for the others.}
\item{outlier_scores}{Minus log10 of the chance that the fitted copula draws a
  row of lower density. One clean row in 100 scores above 2.}
\item{weights}{For \code{"robustness"}, the chance that the row comes from the copula.
  For \code{"prior"}, the \code{weights} that the fit was given, scaled to a mean of 1;
  \code{NULL} if there were none, or all were equal.}

A fit that Python saved from a table with row labels gives values for the rows
that it used, named by those labels.
}
\examples{
set.seed(1)
x <- matrix(rnorm(1000), 500) + 2 * rnorm(500)
x[1:10, ] <- cbind(rnorm(10, -5), rnorm(10, 5))
fit <- reweight(mcde(x, "gaussian"))
fit
which(outliers(fit))

x[11:20, ] <- -999
start <- suppressWarnings(pseudo_mle(x, "gaussian"), classes = "mcde_data_warning")
table(outlier_reasons(reweight(start, screen = TRUE)))
}
