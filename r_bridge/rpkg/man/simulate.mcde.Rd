\name{simulate.mcde}
\alias{simulate.mcde}
\alias{predict.mcde}
\title{Draws, Distribution Function and Density of a Fitted Copula}
\description{These work for every fit, and without the \pkg{copula} package.}
\usage{
\method{simulate}{mcde}(object, nsim = 1, seed = NULL, ...)
\method{predict}{mcde}(object, newdata, type = "cdf", log = FALSE, ...)
}
\arguments{
\item{object}{A fit; see \code{\link{mcde}}.}
\item{nsim}{The number of rows to draw.}
\item{seed}{\code{NULL} follows \code{\link{set.seed}}. A number seeds this call
  alone, and leaves R's generator as it was.}
\item{newdata}{Points of the unit cube: a table with one a row, or a vector for
  one point. Columns that have the names of the fitted ones are matched by name,
  and any others by place.}
\item{type}{\code{"cdf"} or \code{"density"}.}
\item{log}{Whether to give the logarithm.}
\item{\dots}{Not used.}
}
\value{
\code{simulate} gives a matrix of \code{nsim} rows with uniform margins, as
\code{copula::rCopula} does. \code{predict} gives one number for each point.
}
\examples{
fit <- mcde(diff(log(EuStockMarkets)), "clayton")
simulate(fit, 3, seed = 1)
predict(fit, rep(0.05, 4)) # the chance that all four are in their worst 5\%
}
