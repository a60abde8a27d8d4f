\name{select_vine}
\alias{select_vine}
\alias{vine_pair}
\alias{print.mcde_vine}
\alias{summary.mcde_vine}
\alias{print.summary.mcde_vine}
\alias{plot.mcde_vine}
\title{Choose and Fit a Vine}
\description{
A vine builds a copula of many columns from copulas of pairs, so each pair can have its
own strength and tails. \code{select_vine} chooses the trees, the family of each pair and
the number of trees, and fits them one tree after another.
}
\usage{
select_vine(data, families = NULL, ..., estimator = "mcde", truncation = NULL,
            structure = NULL, keep_families = FALSE, ties = "auto",
            missing = "raise", weights = NULL, margins = "ranks",
            cov_type = "rank", cov_kwds = NULL, divergence = NULL, power = NULL,
            n_jobs = 1, progress = interactive(), formula = NULL, subset = NULL,
            na.action = NULL)
vine_pair(fit, first, second)
\method{plot}{mcde_vine}(x, which = "trees", ..., trees = NULL,
     col = c("#1F77B4", "#D62728"))
}
\arguments{
\item{data, missing, weights, margins, cov_type, cov_kwds, formula, subset, na.action}{As for
  \code{\link{mcde}}.}
\item{families}{The names of the families that a pair may have, each with its rotations.
  Independence is always among them. \code{"portable"} keeps to pairs that
  \code{\link{as_vinecopula}} can convert, and \code{"all"} takes every family.}
\item{\dots}{For \code{plot}, graphical parameters. Otherwise it must be empty.}
\item{estimator}{\code{"mcde"} (on all four quadrants), \code{"likelihood"} or
  \code{"reweighted"}. The last resists outliers best, and says which rows they are.}
\item{truncation}{The most trees. Pairs in later trees are independent.}
\item{structure}{The trees to use: a fitted vine, an \code{RVineMatrix} or its
  \code{Matrix}, or a list of edges. An edge names or numbers its two columns and then any
  that are given, as \code{c("a", "c", "b")} does.}
\item{keep_families}{Whether to keep the families of \code{structure} too, and fit only
  their parameters.}
\item{ties}{Whether a tied value stands for its \code{"interval"} of ranks or for their
  \code{"average"}. \code{"auto"} takes intervals where averages would bias the fit.}
\item{divergence, power}{As for \code{\link{mcde}}, with \code{estimator = "mcde"}.}
\item{n_jobs, progress}{As for \code{\link{bootstrap_fit}}.}
\item{fit, x}{A result of \code{select_vine}.}
\item{first, second}{The names or numbers of two columns that the first tree joins.}
\item{which}{A vine has one view, of its trees.}
\item{trees}{The trees to draw; by default the first three.}
\item{col}{The colours of edges with positive and with negative dependence.}
}
\value{
A fit of class \code{c("mcde_vine", "mcde")}, with the methods of any fit. Its element
\code{edges} is a data frame with a row for each pair. A parameter is named by its two
columns, as \code{theta[a,b]}. Standard errors allow for the ranks and the earlier trees, and
take the trees and the families as given. So does \code{\link{bootstrap_fit}}.

\code{vine_pair} gives the fit of one pair, for \code{\link{goodness_of_fit}} and
\code{\link{plot.mcde}}, which do not take a whole vine.
}
\seealso{\code{\link{as_vinecopula}}, \code{\link{outliers}}, \code{\link{joint}}}
\examples{
returns <- diff(log(EuStockMarkets))[1:300, ]
fit <- select_vine(returns, c("gumbel", "frank"), estimator = "likelihood")
fit
plot(fit, trees = 1)
vine_pair(fit, fit$edges$first[1], fit$edges$second[1])
}
