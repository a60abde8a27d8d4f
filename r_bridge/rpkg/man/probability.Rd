\name{probability}
\alias{probability}
\alias{quantile.mcde_joint}
\alias{return_period}
\alias{design_event}
\alias{risk}
\alias{confint.mcde_answer}
\alias{print.mcde_answer}
\alias{as.double.mcde_answer}
\alias{summary.mcde_answer}
\alias{tidy.mcde_answer}
\alias{plot.mcde_answer}
\title{Probabilities, Quantiles, Return Periods and Risk, with Intervals}
\description{
Questions to a \code{\link{joint}}. Each answer prints its value, its interval and
any Monte Carlo error.
}
\usage{
probability(joint, above = NULL, below = NULL, given = NULL)
\method{quantile}{mcde_joint}(x, column, probs, given = NULL, ...)
return_period(joint, event, kind = "and", rate = 1)
design_event(joint, period, kind = "and", rate = 1, columns = NULL)
risk(joint, loss, level = 0.99, ..., given = NULL, size = NULL, seed = NULL,
     as_matrix = FALSE)
\method{confint}{mcde_answer}(object, parm, level = 0.95, ...)
}
\arguments{
\item{joint, x}{A result of \code{\link{joint}}.}
\item{above, below, event}{Thresholds, as a vector or a list named by column.
  \code{above} means greater than, and \code{below} at most.}
\item{given}{Values and ranges, as in \code{\link{simulate.mcde_joint}}.}
\item{column}{The name or number of a column.}
\item{probs}{One probability.}
\item{kind}{A row counts as an event if it exceeds every threshold
  (\code{"and"}); if it exceeds any (\code{"or"}); or if the distribution function
  is larger at the row than at the thresholds (\code{"kendall"}).}
\item{rate}{The number of rows in a year, or in whatever unit the period has.}
\item{period}{A return period. Of the events that have it, \code{design_event}
  gives the one of highest density.}
\item{columns}{Two columns, if there are more.}
\item{loss}{A function from a data frame of draws to one number for each row,
  larger where that is worse.}
\item{level}{For \code{risk}, that of the value at risk and the expected
  shortfall. For \code{confint}, that of the interval, at most 0.99.}
\item{size}{The number of quasi-random draws. By default at least 65,536, and about
  1,000 beyond the level.}
\item{seed}{\code{NULL} follows \code{\link{set.seed}}. A number seeds this call
  alone.}
\item{as_matrix}{Whether \code{loss} gets a matrix, as \code{x \%*\% w} needs.}
\item{object}{An answer.}
\item{parm}{Which of its values, by name or number. By default all.}
\item{\dots}{Must be empty.}
}
\section{Intervals}{
An interval allows for the estimation of the margins and of the copula, and follows
the fit's weights and \code{cov_type}. It takes the families to be right, which far
in the tails may matter more: try others. If all that an answer depends on is
fixed, both ends are the value.

It is computed when the answer is first printed or given to \code{confint}, and
then kept. That calls \code{loss} again. If the loss has changed meanwhile, as it
does when it uses the variable of a \code{for} loop, that is an error: use
\code{lapply}, or call \code{confint} inside the loop.
}
\value{
A list of class \code{"mcde_answer"}, which \code{\link{saveRDS}} keeps.
\item{value}{The estimate, which \code{as.numeric} gives too, or the label of an
  ordered level. It is a named vector for \code{design_event} and for \code{risk},
  whose \code{value_at_risk}, \code{expected_shortfall} and \code{mean} are also
  entries of the list.}
\item{numerical_error}{The Monte Carlo standard error of a simulation, or a bound
  on the error of an integral.}
\item{has_sampling_error}{Whether anything that it depends on was estimated.}
\item{question}{What was asked, as text.}
\code{confint} gives a matrix with a row for each value. \code{summary(x, level = )} and
\code{tidy(x, conf.int = TRUE)} give the values beside their intervals, and \code{plot} draws
them.
}
\examples{
model <- joint(pseudo_mle(trees[c("Girth", "Volume")], "gaussian"), trees, "lognormal")
chance <- probability(model, above = c(Girth = 16), given = list(Volume = c(40, Inf)))
chance
confint(chance, level = 0.9)
quantile(model, "Girth", 0.9, given = c(Volume = 40))$value
return_period(model, c(Girth = 18, Volume = 60), kind = "or")$value
design_event(model, 50)$value
risk(model, function(x) x$Volume / x$Girth, level = 0.9, seed = 1)$value
}
