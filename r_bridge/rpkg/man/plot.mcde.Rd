\name{plot.mcde}
\alias{plot.mcde}
\title{Plot a Fit}
\description{Five views of a fit, in base graphics.}
\usage{
\method{plot}{mcde}(x, which = "contours", ...)
}
\arguments{
\item{x}{A fit; see \code{\link{mcde}}.}
\item{which}{The view; see below.}
\item{\dots}{The options of the view, by name, and graphical parameters such as
  \code{main}. For \code{"contours"}, \code{col}, \code{pch} and \code{cex} may have a value
  for each row.}
}
\section{Views}{
\describe{
\item{\code{"contours"}}{The rows over contours that hold 25\% to 99\% of the
  fitted copula, for each pair of up to ten \code{columns} (names or numbers; by
  default all). The outliers of a reweighted fit are red crosses, and ties are
  spread over the ranks that they share. The area of a point follows its weight.
  \code{scale} is \code{"normal"}, which
  spreads out the tails, or \code{"uniform"}.}
\item{\code{"cdf"}}{The empirical copula against the fitted one or, with
  \code{difference = TRUE}, their difference. For a pairwise fit, and for a
  Gaussian or t of more than two columns, the points come from all pairs.}
\item{\code{"tails"}}{The chance that two columns are both in the nearer tail,
  given that one is, as a mean over the pairs of \code{columns}. A negatively
  dependent pair has its first column reversed. At each quantile, the band holds
  95\% of samples of independent rows from the fit.}
\item{\code{"loss"}}{The loss at \code{values} of the parameter named
  \code{param}, minimised over the others. By default that is the first free
  parameter, within five standard errors of its estimate.}
\item{\code{"power"}}{The estimate of \code{param} at each of \code{powers}, by
  default 0 to 1.}
}
}
\value{
What was drawn, invisibly: a matrix of the positions of the rows for
\code{"contours"}, and otherwise a data frame.
}
\examples{
fit <- mcde(diff(log(EuStockMarkets))[1:500, 1:3], "gumbel", rotation = 180)
plot(fit)
plot(fit, columns = c("DAX", "CAC"), scale = "uniform")
plot(fit, "cdf", difference = TRUE)
plot(fit, "tails")
plot(fit, "loss")
plot(fit, "power", powers = c(0.1, 0.5, 1))
}
