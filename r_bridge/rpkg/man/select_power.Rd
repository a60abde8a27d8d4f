\name{select_power}
\alias{select_power}
\alias{print.mcde_power_selection}
\alias{summary.mcde_power_selection}
\alias{tidy.mcde_power_selection}
\alias{plot.mcde_power_selection}
\title{Choose the Power by Cross-Validation}
\description{
Each power is fitted with one fold held out, and scored by the beta divergence of
power 0.1 from the empirical copula of that fold. \code{\link{set.seed}} governs
the folds.
}
\usage{
select_power(data, family, divergence = "beta", ..., powers = NULL, folds = 5,
             missing = "raise", n_jobs = 1, progress = interactive(),
             weights = NULL, margins = "ranks", formula = NULL, subset = NULL,
             na.action = NULL)
}
\arguments{
\item{data, family, missing, weights, margins, formula, subset, na.action}{As for \code{\link{mcde}}.}
\item{divergence}{\code{"beta"}, \code{"alpha"} or \code{"gamma"}.}
\item{\dots}{\code{rotation}, \code{structure}, \code{fixed}, \code{pairwise},
  \code{leave_one_out} or \code{quadrants}, by name; see \code{\link{mcde}}.}
\item{powers}{The candidates; by default six, from 0.01 to 1 (0.9 for alpha).}
\item{folds}{The number of folds.}
\item{n_jobs, progress}{As for \code{\link{bootstrap_fit}}.}
}
\value{
A list of class \code{"mcde_power_selection"}, with \code{print}, \code{summary},
\code{tidy} and \code{plot} methods:
\item{power}{The power with the lowest score.}
\item{results}{The fit to all rows at that power. Its standard errors take the
  power as given.}
\item{scores}{A data frame with a row for each power. Compare powers by
  \code{excess}, the score above the lowest, and \code{excess_std_err}, the
  standard error of that paired difference.}
\item{fold_scores}{A matrix with a row for each power and a column for each fold.}
}
\examples{
set.seed(1)
chosen <- select_power(diff(log(EuStockMarkets))[1:500, 1:2], "clayton")
chosen
plot(chosen)
}
