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
It needs no Python. \pkg{copula} has no class for BB1, and its \code{amhCopula}
has two columns only, so a BB1 fit or a larger AMH fit is an error. Use
\code{\link{predict.mcde}} and \code{\link{simulate.mcde}} for those.
}
\value{
A copula object: a \code{rotCopula} for a rotated fit, and an \code{indepCopula}
for an Archimedean fit at independence.
}
\examples{
if (requireNamespace("copula", quietly = TRUE)) {
  fit <- mcde(diff(log(EuStockMarkets)), copula::claytonCopula(dim = 4))
  copula::pCopula(rep(0.05, 4), as_copula(fit))
}
}
