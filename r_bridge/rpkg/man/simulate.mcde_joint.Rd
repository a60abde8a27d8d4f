\name{simulate.mcde_joint}
\alias{simulate.mcde_joint}
\alias{predict.mcde_joint}
\alias{to_unit}
\alias{from_unit}
\title{Draws, Distribution Function and Density on the Scale of the Data}
\description{
Scenarios from a \code{\link{joint}}, its value at points, and the maps to and
from the unit scale.
}
\usage{
\method{simulate}{mcde_joint}(object, nsim = 1, seed = NULL, ..., given = NULL, quasi = FALSE)
\method{predict}{mcde_joint}(object, newdata, type = "cdf", log = FALSE, ...)
to_unit(joint, x)
from_unit(joint, u)
}
\arguments{
\item{object, joint}{A result of \code{\link{joint}}.}
\item{nsim}{The number of rows to draw.}
\item{seed}{\code{NULL} follows \code{\link{set.seed}}. A number seeds this call
  alone, and leaves R's generator as it was.}
\item{given}{A list, named by column, of values and of ranges \code{c(low, high)}:
  above \code{low} and at most \code{high}. \code{-Inf} or \code{Inf} leaves an
  end open. An ordered level goes by its label.}
\item{quasi}{Whether to use scrambled Sobol points, whose means vary less.}
\item{newdata, x, u}{A table with a point in each row, or a vector or list for one
  point. Columns are matched by name or, if they have none, by place.}
\item{type}{\code{"cdf"} or \code{"density"}. In a density, a value at an atom
  counts by its probability.}
\item{log}{Whether to give the logarithm.}
\item{\dots}{Must be empty.}
}
\value{
\code{simulate} gives a data frame with the names and ordered factors of the data.
\code{predict} gives a number for each point. \code{to_unit} gives a matrix of
each margin's distribution function, with an atom at the middle of its
probability, and \code{from_unit} a data frame of quantiles.
}
\examples{
model <- joint(pseudo_mle(trees[c("Girth", "Volume")], "gaussian"), trees, "lognormal")
simulate(model, 3, seed = 1, given = list(Volume = c(40, Inf)))
predict(model, c(Girth = 12, Volume = 25))
from_unit(model, to_unit(model, trees[1:2, ]))
}
