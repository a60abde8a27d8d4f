\name{select_family}
\alias{select_family}
\alias{print.mcde_family_selection}
\alias{summary.mcde_family_selection}
\alias{tidy.mcde_family_selection}
\alias{plot.mcde_family_selection}
\alias{print.summary.mcde_selection}
\title{Choose the Family by Cross-Validation}
\description{
Ranks families and their rotations by how well they predict held-out rows, with a
score that no single row can decide. Gross outliers and gross errors in the
values are first set aside, the same for every candidate. \code{\link{set.seed}} governs the folds.
}
\usage{
select_family(data, families = NULL, ..., rotations = NULL, folds = 5,
              missing = "raise", n_jobs = 1, progress = interactive(),
              estimator = "mcde", weights = NULL, margins = "ranks",
              formula = NULL, subset = NULL, na.action = NULL)
}
\arguments{
\item{data, missing, weights, margins, formula, subset, na.action}{As for \code{\link{mcde}}.}
\item{families}{Names of families; by default Clayton, Gumbel, Frank, Joe,
  Gaussian and t. \code{"all"} takes every family that suits the number of columns.}
\item{\dots}{\code{divergence}, \code{power}, \code{structure}, \code{fixed},
  \code{pairwise}, \code{leave_one_out} or \code{quadrants}, by name; see
  \code{\link{mcde}}. With more than two columns, the MCDE of the Gaussian and
  the t is pairwise by default.}
\item{rotations}{By default all four for two columns, and 0 and 180 for more.
  Symmetric families are not rotated.}
\item{estimator}{How \code{best} is fitted: \code{"mcde"}, \code{"likelihood"}
  (\code{pseudo_mle} with \code{ties = "interval"}) or \code{"reweighted"}
  (\code{\link{reweight}} with \code{screen = TRUE}). The ranking is the same for all
  three. Of the options in \code{\dots}, the last two take \code{structure} and
  \code{fixed}, and the likelihood \code{pairwise}.}
\item{folds}{The number of folds.}
\item{n_jobs, progress}{As for \code{\link{bootstrap_fit}}.}
}
\value{
A list of class \code{"mcde_family_selection"}. \code{tidy} gives its table,
\code{summary} adds the summary of the chosen fit, and \code{plot(x, top = 20)} draws
the scores of the best candidates. Its elements are:
\item{table}{A data frame of the candidates, best first. \code{score} is on the
  scale of AIC. Compare candidates by \code{excess}, the score above the best, and
  \code{excess_std_err}, the standard error of that paired difference. \code{aic}
  is that of the pseudo-likelihood of all rows. \code{failure} says why a candidate
  has no score.}
\item{best}{The fit of the first candidate. Its standard errors take
  the family as given.}
\item{set_aside}{For each row of \code{data}, whether it was left out of the
  scores as a gross outlier; \code{NA} for a dropped row.}
}
\examples{
set.seed(1)
x <- diff(log(EuStockMarkets))[1:500, 1:2]
select_family(x, c("clayton", "gumbel", "gaussian"), rotations = c(0, 180))
}
