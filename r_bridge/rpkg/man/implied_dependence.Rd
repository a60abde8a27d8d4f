\name{implied_dependence}
\alias{implied_dependence}
\alias{spearman_rho}
\alias{wald_test}
\title{Dependence Measures and Wald Tests of a Fit}
\description{
\code{implied_dependence} gives Kendall's tau and the tail dependence of the
fitted copula, with intervals. \code{wald_test} tests linear hypotheses jointly.
}
\usage{
implied_dependence(fit, level = 0.95)
spearman_rho(fit)
wald_test(fit, hypothesis)
}
\arguments{
\item{fit}{A fit; see \code{\link{mcde}}.}
\item{level}{The confidence level.}
\item{hypothesis}{One or more linear equations in the parameters, as text.}
}
\value{
\code{implied_dependence} gives a matrix with a row for each measure and, where
pairs of columns differ, for each pair. \code{spearman_rho} gives the matrix of
Spearman's rho, without intervals. \code{wald_test} gives an \code{"htest"}, which has
\code{tidy} and \code{plot} methods.
}
\examples{
fit <- pseudo_mle(diff(log(EuStockMarkets))[, 1:3], "t")
implied_dependence(fit)
wald_test(fit, c("rho_1_2 = rho_1_3", "rho_1_2 = rho_2_3"))
}
