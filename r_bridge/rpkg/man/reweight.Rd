\name{reweight}
\alias{reweight}
\alias{outliers}
\alias{outlier_scores}
\alias{weights.mcde}
\title{Refit Without the Outliers, and Find Them}
\description{
\code{reweight} sets aside rows that are far too unlikely, ranks the rest again
and weighs each by the chance that it comes from the copula. It is deterministic,
and extends the method of Eguchi and Kato.
}
\usage{
reweight(fit, maxiter = 200, cov_type = NULL, cov_kwds = NULL)
outliers(fit)
outlier_scores(fit)
\method{weights}{mcde}(object, ...)
}
\arguments{
\item{fit, object}{For \code{reweight}, any fit; see \code{\link{mcde}}. For the
  others, its result.}
\item{maxiter}{The most iterations for each local descent.}
\item{cov_type, cov_kwds}{As for \code{\link{pseudo_mle}}. By default a
  \code{"HAC"} or \code{"cluster"} covariance is inherited. A fit from
  \code{\link{read_mcde}} or from release 0.1.1 does not know which rows were
  dropped, so it takes \code{groups} for the complete rows only.}
\item{\dots}{Not used.}
}
\value{
\code{reweight} gives a fit, whose element \code{contamination} is the estimated
share of rows that do not come from the copula. The others give a value for each
row of the data, with its row names, and \code{NA} for a dropped row:
\item{outliers}{Whether the row is more likely contamination than not.}
\item{outlier_scores}{Minus log10 of the chance that the fitted copula draws a
  row of lower density. One clean row in 100 scores above 2.}
\item{weights}{The row's weight in the fit, from 0 to 1.}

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
}
