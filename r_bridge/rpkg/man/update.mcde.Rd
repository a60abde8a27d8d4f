\name{update.mcde}
\alias{update.mcde}
\alias{update.mcde_family_selection}
\alias{update.mcde_power_selection}
\alias{formula.mcde}
\alias{anova.mcde}
\title{Change a Fit, and Compare Nested Fits}
\description{
\code{update} repeats the call of a result with other arguments. \code{anova} tests
each fit against the one before it.
}
\usage{
\method{update}{mcde}(object, formula., ..., evaluate = TRUE)
\method{anova}{mcde}(object, ...)
}
\arguments{
\item{object}{A fit. \code{update} also takes the result of \code{\link{select_family}}
  or \code{\link{select_power}}.}
\item{formula.}{A change of the columns, such as \code{~ . + c}.}
\item{\dots}{For \code{update}, the arguments that change, by name; \code{NULL} removes
  one. For \code{anova}, more fits to the same rows.}
\item{evaluate}{Whether to fit, or to give the call.}
}
\details{
A reweighted fit takes the options of \code{\link{reweight}} and those of the fit that it
started from. The fit that a selection chose keeps its family, rotation and power;
update the selection itself to choose again.

\code{anova} needs fits of one family and rotation, of which one is a special case of
the other: it fixes parameters, or has a simpler correlation structure. The test is
Wald's, with the covariance of the larger fit and on the scale of its intervals. So it
allows for the ranking and follows \code{cov_type}, which a ratio of pseudo-likelihoods
would not. A single value at the edge of its range, such as \code{theta = 1} for the Gumbel
family, has a one-sided test. To compare families, use \code{\link{select_family}}.
}
\value{\code{update} gives the new result, and \code{anova} a table with a row for each fit.}
\examples{
returns <- diff(log(EuStockMarkets))[1:300, ]
free <- pseudo_mle(~ DAX + SMI + CAC, returns, "gaussian")
anova(update(free, structure = "exchangeable"), free)
update(free, ~ . - SMI, family = "frank")
}
