\name{bootstrap_fit}
\alias{bootstrap_fit}
\alias{print.mcde_bootstrap}
\alias{coef.mcde_bootstrap}
\alias{vcov.mcde_bootstrap}
\alias{confint.mcde_bootstrap}
\alias{tidy.mcde_bootstrap}
\alias{summary.mcde_bootstrap}
\alias{print.summary.mcde_bootstrap}
\alias{plot.mcde_bootstrap}
\title{Bootstrap a Fit}
\description{
Standard errors and intervals from fits to rows drawn with replacement, singly
or in blocks, or by whole clusters for a fit with \code{cov_type = "cluster"}.
\code{\link{set.seed}} governs the draws.
}
\usage{
bootstrap_fit(fit, n_boot = 999, block_length = 1, level = 0.95, n_jobs = 1,
              progress = interactive())

\method{confint}{mcde_bootstrap}(object, parm, level = object$levels[1L], ...)
}
\arguments{
\item{fit}{A fit; see \code{\link{mcde}}.}
\item{n_boot}{The number of replicates.}
\item{block_length}{The number of consecutive rows to draw together. Use more
  than 1 for rows that depend on their neighbours, such as daily returns. For a
  fit with \code{cov_type = "HAC"}, 1 stands for a length that suits its lags.}
\item{level}{The confidence level. The result holds intervals at the level given
  to \code{bootstrap_fit} and at 0.8, 0.9, 0.95 and 0.99. For any other,
  \code{confint} runs the same replicates again.}
\item{n_jobs}{The number of processes, or -1 for every core. It does not change
  the result. The processes take a few seconds to start, and end with the call.}
\item{progress}{Whether to show a progress bar on long work.}
\item{object}{The result of \code{bootstrap_fit}.}
\item{parm}{The names or numbers of parameters; all by default.}
\item{\dots}{Any other argument gives a warning.}
}
\details{
The intervals are percentile intervals of the replicates, moved so that their
median is the estimate. Replicates that fail are counted and left out; those at
a bound are counted and kept.
}
\value{
A list of class \code{"mcde_bootstrap"}, with the methods \code{print},
\code{coef}, \code{vcov}, \code{confint}, \code{tidy}, \code{summary} (which adds the
fit's own standard errors) and \code{plot(x, param = )} (a histogram of the
replicates), and the elements
\code{std_errors}, \code{replicates} (a matrix), \code{n_boot}, \code{n_failed},
\code{n_at_bound}, \code{block_length} and \code{results} (the fit).
}
\examples{
fit <- mcde(diff(log(EuStockMarkets))[1:500, 1:2], "clayton")
set.seed(1)
bootstrap_fit(fit, n_boot = 99, block_length = 10)
}
