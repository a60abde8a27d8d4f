\name{copula_divergence}
\alias{copula_divergence}
\title{Divergence Between Two Copulas}
\description{
The divergence of the second distribution function from the first, as an integral
with respect to the first copula. For data it is an exact mean over the rows.
Otherwise it is found by quasi-Monte Carlo, on the same points at every call.
}
\usage{
copula_divergence(first, second, divergence = "beta", power = NULL,
                  n_points = 2^15)
}
\arguments{
\item{first, second}{Each is a fit, an object of the \pkg{copula} package with all
  its parameters, or a table of data, which stands for its empirical copula. The
  order matters.}
\item{divergence, power}{As for \code{\link{mcde}}.}
\item{n_points}{The number of integration points.}
}
\value{
A vector of the \code{value} and the standard \code{error} of the integration,
which does not include sampling error. An integral that diverges gives \code{Inf}
and a warning.
}
\examples{
x <- diff(log(EuStockMarkets))[, 1:2]
clayton <- mcde(x, "clayton")
copula_divergence(x, clayton, "hellinger")
copula_divergence(clayton, mcde(x, "gumbel"), "hellinger")
}
