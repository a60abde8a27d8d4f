\name{joint}
\alias{joint}
\alias{print.mcde_joint}
\alias{summary.mcde_joint}
\alias{print.summary.mcde_joint}
\alias{tidy.mcde_joint}
\title{A Copula with Margins}
\description{
\code{joint} gives each column of a fit a distribution, for
\link[=simulate.mcde_joint]{draws}, \link[=probability]{answers} and
\link[=plot.mcde_joint]{plots} on the scale of the data.
}
\usage{
joint(fit, data = NULL, margins = "empirical", ..., tail_share = NULL)
\method{summary}{mcde_joint}(object, level = 0.95, ...)
}
\arguments{
\item{fit}{A fit; see \code{\link{mcde}}. Or an object of the \pkg{copula}
  package with all its parameters, whose answers have no sampling error.}
\item{data}{The table that was fitted, or one with the same ranks. Further columns
  are ignored. Margins use the fit's weights, and leave out the rows that
  \code{\link{reweight}} set aside. A fit needs no data if every parameter of
  every margin is given.}
\item{margins}{One margin for all columns, or a list of them, named by column or
  in order. A column that a named list omits is empirical. With a copula object
  the names become those of the columns, in order.}
\item{tail_share}{The share of rows in each Pareto tail: a number, or numbers named
  by column. By default a tenth, or 20 rows if that is more.}
\item{object}{A result of \code{joint}.}
\item{level}{The level of the intervals, at most 0.99.}
\item{\dots}{Must be empty.}
}
\section{Margins}{
\describe{
\item{\code{"empirical"}}{The data's own distribution, with its atoms and ordered
  levels. It knows nothing beyond the data, and a question there is an error.}
\item{\code{"pareto-tails"}}{The same, with generalised Pareto tails.}
\item{\code{"gev"}}{A family to fit by maximum likelihood: one from the table
  below, or any name in Python's \code{scipy.stats}, such as \code{"pearson3"}.}
\item{\code{list("t", df = 4)}}{The same, with some or all parameters fixed.}
}
A family for positive values keeps \code{loc} at 0, and \code{"beta"} stays
between 0 and 1. \code{NA} frees a parameter: \code{list("lognormal", loc = NA)}.
With a copula object nothing is estimated: \code{loc} is 0 and \code{scale} is 1
unless they are given.
}
\section{Parameters are SciPy's, not R's}{
\strong{The shape \code{c} of \code{"gev"} is minus the \code{shape} of \pkg{evd},
\pkg{extRemes} and \pkg{ismev}}, so a heavy tail has \code{c} below 0. That of
\code{"gpd"} has the usual sign. Every family has \code{loc}, a shift, and every
continuous one has \code{scale}.
\tabular{lll}{
\strong{Name} \tab \strong{SciPy's} \tab \strong{Parameters in R's terms} \cr
gev \tab genextreme \tab c = -shape \cr
gpd \tab genpareto \tab c = shape \cr
gumbel \tab gumbel_r \tab loc, scale \cr
normal \tab norm \tab loc = mean, scale = sd \cr
lognormal, lnorm \tab lognorm \tab s = sdlog, scale = exp(meanlog) \cr
t \tab t \tab df \cr
gamma \tab gamma \tab a = shape, scale = 1 / rate \cr
weibull \tab weibull_min \tab c = shape, scale \cr
exponential, exp \tab expon \tab scale = 1 / rate \cr
beta \tab beta \tab a = shape1, b = shape2 \cr
chisq \tab chi2 \tab df \cr
logis \tab logistic \tab loc = location, scale \cr
unif \tab uniform \tab loc = min, scale = max - min \cr
pois \tab poisson \tab mu = lambda \cr
binom \tab binom \tab n = size, which must be fixed, p = prob \cr
nbinom \tab nbinom \tab n = size, p = prob \cr
geom \tab geom \tab p = prob; it starts at 1, and R's has loc = -1
}
}
\section{Saving}{
A joint is plain R data, which \code{\link{saveRDS}} keeps whole. \strong{Unlike a
fit, it holds the values of the rows}, for its plots. \code{\link{write_mcde}}
leaves the rows out, but an empirical margin, with or without Pareto tails, still
holds the values of its column. Both files give the same answers and intervals.
}
\value{
An object of class \code{"mcde_joint"}. Its summary has \code{margins}, with the
Kolmogorov distance of each from its data and its AIC; \code{coefficients}, the
margins' parameters with intervals; and \code{notes}, which name any margin that
fits poorly. \code{tidy(x, conf.int = TRUE)} gives the parameters as a data frame.
}
\examples{
fit <- pseudo_mle(trees[c("Girth", "Volume")], "gaussian")
summary(joint(fit, trees, list(Girth = "gev", Volume = list("t", df = 8))))
}
