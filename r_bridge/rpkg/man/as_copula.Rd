\name{as_copula}
\alias{as_copula}
\title{A Fit as an Object of the copula Package}
\description{
The fitted copula, with its structure, fixed parameters and rotation, for
\code{pCopula}, \code{dCopula}, \code{rCopula} and the rest of \pkg{copula}.
}
\usage{
as_copula(fit, round_df = FALSE)
}
\arguments{
\item{fit}{A fit; see \code{\link{mcde}}.}
\item{round_df}{Whether to round the \code{df} of a t copula to a whole number
  of at least 1. \code{pCopula} refuses any other;
  \code{\link{predict.mcde}} takes every \code{df}.}
}
\details{
It needs no Python. A Tawn fit becomes a \code{khoudrajiCopula}. \pkg{copula} has no
class for the BB families or for a vine, which \code{\link{as_vinecopula}} takes. Its
\code{amhCopula} has two columns only, so use \code{\link{predict.mcde}} and
\code{\link{simulate.mcde}} for a larger AMH fit. Use them too for a rotated
Husler-Reiss fit, whose \code{pCopula} is \code{NaN}.
}
\value{
A copula object: a \code{rotCopula} for a rotated fit, and an \code{indepCopula}
for an Archimedean fit at independence.
}
\examples{
fit <- pseudo_mle(diff(log(EuStockMarkets))[1:300, ], "clayton")
if (requireNamespace("copula", quietly = TRUE)) {
  copula::pCopula(rep(0.05, 4), as_copula(fit))
}
}
