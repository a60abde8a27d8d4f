\name{as_vinecopula}
\alias{as_vinecopula}
\alias{as_vine}
\alias{print.mcde_fixed_vine}
\alias{summary.mcde_fixed_vine}
\alias{plot.mcde_fixed_vine}
\alias{coef.mcde_fixed_vine}
\alias{tidy.mcde_fixed_vine}
\alias{predict.mcde_fixed_vine}
\alias{simulate.mcde_fixed_vine}
\title{To and From the VineCopula Package}
\description{
\code{as_vinecopula} gives a fitted copula as an object of \pkg{VineCopula}, and
\code{as_vine} takes an \code{RVineMatrix} back. Both keep the density exactly.
}
\usage{
as_vinecopula(fit)
as_vine(x)
}
\arguments{
\item{fit}{A vine; a fit of two columns; or a Gaussian, t, Clayton or independence fit of
  more, each of which is a vine too.}
\item{x}{An \code{RVineMatrix}, or anything that \code{as_vinecopula} takes.}
}
\details{
\pkg{VineCopula} caps its parameters. It lacks the AMH, Galambos, Husler-Reiss and Plackett
families, and has Tawn's only with one \code{psi} at 1. The error then names the pair that
cannot cross. \code{select_vine(data, "portable")} chooses no such pair.

An \code{RVineMatrix} needs no conversion for \code{\link{joint}},
\code{\link{copula_divergence}} or the \code{structure} of \code{\link{select_vine}}. A
\code{BiCop} needs none for the first two, or as the \code{family} of \code{\link{mcde}}.
}
\value{
\code{as_vinecopula} gives a \code{BiCop} for a family of two columns, and otherwise an
\code{RVineMatrix}. \code{as_vine} gives a vine with given parameters and no data, which has
\code{print}, \code{summary}, \code{coef}, \code{tidy}, \code{plot}, \code{predict} and
\code{simulate} methods.
}
\examples{
fit <- pseudo_mle(diff(log(EuStockMarkets))[1:300, 1:3], "gaussian")
if (requireNamespace("VineCopula", quietly = TRUE)) {
  theirs <- as_vinecopula(fit)
  print(as_vine(theirs))
  c(VineCopula::RVinePDF(c(0.2, 0.3, 0.4), theirs),
    predict(fit, c(0.2, 0.3, 0.4), type = "density"))
}
}
