\name{residuals.mcde}
\alias{residuals.mcde}
\alias{fitted.mcde}
\alias{augment.mcde}
\alias{augment}
\alias{pseudo_observations}
\title{Values for Each Row}
\description{Ranks, fitted values, residuals and outlier flags, lined up with the data.}
\usage{
pseudo_observations(x, ties = "max", missing = "raise")
\method{fitted}{mcde}(object, ...)
\method{residuals}{mcde}(object, type = "rosenblatt", ...)
\method{augment}{mcde}(x, data = NULL, ...)
}
\arguments{
\item{x, object}{A fit. \code{pseudo_observations} also takes a table or a vector.}
\item{ties}{The rank that tied values share: \code{"max"}, \code{"average"} (as in
  \code{copula::pobs}) or \code{"min"}.}
\item{missing}{For a table, \code{"drop"} leaves out incomplete rows.}
\item{type}{\code{"rosenblatt"}, or \code{"normal"} for the normal scores of those.}
\item{data}{The table that was fitted, with any further columns. A fit keeps only ranks,
  so without it the pseudo-observations stand in.}
\item{\dots}{Any other argument gives a warning.}
}
\details{
The residuals are the Rosenblatt transform of each row: the distribution function of
each column, given the columns before it. If the copula is right, they are independent and
uniform. Tied values are first spread over the ranks that they share, by the same random
numbers in every call. A vine takes its columns in the order of \code{fit$order}.

For the fitted values and residuals of a reweighted fit, outliers do not count in the
ranks of the other rows.
}
\value{
A dropped row gets \code{NA}, unless \code{na.omit} dropped it.
\item{pseudo_observations}{A matrix of ranks divided by n + 1. Those of a fit allow for
  its weights.}
\item{fitted}{The fitted distribution function at each row.}
\item{residuals}{A matrix with a column for each column of the fit.}
\item{augment}{A data frame of the data with \code{.log_density}, and \code{.rownames} if the rows
  have labels. A reweighted fit adds \code{.outlier}, \code{.score}, \code{.reason} and
  \code{.weight}; see \code{\link{outliers}}.}
}
\examples{
fit <- pseudo_mle(~ Girth + Height, trees, "gaussian")
cor(residuals(fit))
head(augment(fit, trees))
predict(fit, pseudo_observations(trees[c("Girth", "Height")]))[1:3]
}
