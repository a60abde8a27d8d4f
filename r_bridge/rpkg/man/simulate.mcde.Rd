\name{simulate.mcde}
\alias{simulate.mcde}
\alias{predict.mcde}
\title{Draws, Distribution Function and Density of a Fitted Copula}
\description{These work for every fit, and without the \pkg{copula} package.}
\usage{
\method{simulate}{mcde}(object, nsim = 1, seed = NULL, ..., given = NULL,
         quasi = FALSE)
\method{predict}{mcde}(object, newdata, type = "cdf", log = FALSE, ...,
        given = NULL, return_error = FALSE)
}
\arguments{
\item{object}{A fit, or the result of \code{\link{as_vine}}.}
\item{nsim}{The number of rows to draw.}
\item{seed}{\code{NULL} follows \code{\link{set.seed}}. A number seeds this call
  alone, and leaves R's generator as it was.}
\item{newdata}{Points of the unit cube: a table with one a row, or a vector for
  one point. Columns that have the names of the fitted ones are matched by name,
  and any others by place, with a warning if the names differ. By default, the rows of
  the fit.}
\item{given}{For \code{simulate}, a list, named by column, of values between 0 and 1 or ranges such as
  \code{c(0.9, 1)}. The draws are conditional on them. For \code{predict}, the name or
  number of the column that is known, by default the first.}
\item{return_error}{For the distribution function of a vine, which is a numerical integral:
  whether to give a matrix of the values and bounds on their errors.}
\item{quasi}{Whether to use Sobol points, which are spread more evenly than random ones.}
\item{type}{\code{"cdf"}; \code{"density"}; \code{"survival"}, the chance that every
  column is above the point; \code{"rosenblatt"}, the distribution function of each
  column given those before it; or \code{"inverse_rosenblatt"}. With two columns,
  \code{"conditional_cdf"} is the distribution function of one column given the other, and
  \code{"conditional_quantile"} its inverse, for which that column holds probabilities.}
\item{log}{Whether to give the logarithm.}
\item{\dots}{Any other argument gives a warning.}
}
\value{
\code{simulate} gives a matrix of \code{nsim} rows with uniform margins, as
\code{copula::rCopula} does. \code{predict} gives one number for each point, or a
matrix for the Rosenblatt transform and its inverse.
}
\examples{
fit <- mcde(diff(log(EuStockMarkets)), "clayton")
simulate(fit, 3, seed = 1, given = list(DAX = c(0, 0.05)))
predict(fit, rep(0.05, 4)) # the chance that all four are in their worst 5\%
}
