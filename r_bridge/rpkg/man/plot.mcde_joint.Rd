\name{plot.mcde_joint}
\alias{plot.mcde_joint}
\title{Plot a Joint Distribution}
\description{Three views on the scale of the data, in base graphics.}
\usage{
\method{plot}{mcde_joint}(x, which = "margins", ..., data = NULL)
}
\arguments{
\item{x}{A result of \code{\link{joint}}.}
\item{which}{The view; see below.}
\item{\dots}{The options of the view, by their full names, and graphical parameters
  such as \code{main} or \code{log}.}
\item{data}{Rows to draw in place of the fit's own. A joint that is fixed, or from
  \code{\link{read_mcde}}, has none.}
}
\section{Views}{
\describe{
\item{\code{"margins"}}{A QQ plot for each of up to 16 \code{columns}, with a band
  of \code{level} (0.95) for the margin's quantiles.}
\item{\code{"simulated"}}{The rows of two \code{columns} over as many simulated
  ones, but at least 500 and at most 20,000. \code{seed} is 1 by default.}
\item{\code{"return_periods"}}{For two \code{columns}, the curve and the most likely
  event of each of \code{periods} (10 and 100), with the \code{kind} and
  \code{rate} of \code{\link{return_period}}. Its band holds the events whose
  interval of \code{level} (0.95) contains that period.}
}
}
\value{
What was drawn, invisibly: a data frame for each column; the draws; or for each
period its \code{line}, \code{design_event} and \code{band}.
}
\examples{
model <- joint(pseudo_mle(trees[c("Girth", "Volume")], "gumbel"), trees, "lognormal")
plot(model)
plot(model, "simulated")
plot(model, "return_periods", periods = 20, kind = "or")
}
