\name{goodness_of_fit}
\alias{goodness_of_fit}
\alias{summary.mcde_test}
\alias{tidy.mcde_test}
\alias{plot.mcde_test}
\title{Test the Family of a Fit}
\description{
Tests the divergence between the empirical and the fitted copula. A small p-value
is evidence against the family.
\code{\link{set.seed}} governs the samples.
}
\usage{
goodness_of_fit(fit, n_boot = 999, divergence = "cramer-von-mises",
                power = NULL, n_jobs = 1, progress = interactive(),
                method = "bootstrap")
}
\arguments{
\item{fit}{A fit; see \code{\link{mcde}}.}
\item{n_boot, n_jobs, progress}{As for \code{\link{bootstrap_fit}}.}
\item{divergence, power}{The measure of the gap, whatever the fit minimised; as
  for \code{\link{mcde}}.}
\item{method}{\code{"bootstrap"} fits again to samples that have the ties of the data,
  and takes the rows as independent. \code{"multiplier"} gives the rows random weights
  instead. It is far faster and follows the fit's \code{cov_type}, but has only the default
  \code{divergence}, which it sums over the pairs of columns.}
}
\value{
An \code{"htest"}, with the further elements \code{replicates} (their
statistics), \code{n_failed} and \code{n_at_bound}. \code{tidy} gives it as a row, and
\code{plot} draws the statistic among those of the replicates.
}
\examples{
fit <- mcde(diff(log(EuStockMarkets))[1:500, 1:2], "joe")
set.seed(1)
goodness_of_fit(fit, method = "multiplier")
}
