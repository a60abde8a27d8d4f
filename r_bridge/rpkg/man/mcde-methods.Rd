\name{mcde-methods}
\alias{mcde-methods}
\alias{print.mcde}
\alias{summary.mcde}
\alias{print.summary.mcde}
\alias{coef.mcde}
\alias{vcov.mcde}
\alias{confint.mcde}
\alias{nobs.mcde}
\alias{logLik.mcde}
\alias{tidy.mcde}
\alias{glance.mcde}
\alias{tidy}
\alias{glance}
\title{Estimates and Their Uncertainty}
\description{
The covariance is a sandwich that allows for any ranking of the data and does not
assume that the family is right. It takes the rows as independent, unless the fit
has the \code{cov_type} \code{"HAC"} or \code{"cluster"}; see \code{\link{mcde}}.
}
\usage{
\method{print}{mcde}(x, digits = max(3L, getOption("digits") - 3L), ...)
\method{summary}{mcde}(object, level = 0.95, ...)
\method{coef}{mcde}(object, ...)
\method{vcov}{mcde}(object, ...)
\method{confint}{mcde}(object, parm, level = 0.95, ...)
\method{nobs}{mcde}(object, ...)
\method{logLik}{mcde}(object, ...)
\method{tidy}{mcde}(x, conf.int = FALSE, conf.level = 0.95, ...)
\method{glance}{mcde}(x, ...)
}
\arguments{
\item{x, object}{A fit from \code{\link{fit_copula}}, \code{\link{mcde}}, \code{\link{select_vine}} or
  the like.}
\item{digits}{The number of significant digits.}
\item{level, conf.level}{The confidence level.}
\item{parm}{The names or numbers of parameters; all by default.}
\item{conf.int}{Whether to add the ends of the intervals.}
\item{\dots}{Any other argument gives a warning.}
}
\details{
The parameters are \code{theta}, with \code{delta} for the BB families and
\code{psi1} and \code{psi2} for Tawn's;
\code{rho}, \code{rho_1} (a Toeplitz lag) or
\code{rho_1_2} (a pair of columns, in the order of \code{copula::P2p}); and
\code{df}. One that is fixed or at a bound is listed, with \code{NA} for its
standard error, test and interval.

The z values test independence: \code{theta} = 1, one-sided, for Gumbel and Joe,
and otherwise 0. For BB1 they are one-sided, and test \code{theta} = 0 (the Gumbel
copula) and \code{delta} = 1 (the Clayton copula). \code{df} has no test.
Intervals stay inside the parameter
space, so they need not be symmetric.

\code{logLik}, and with it \code{AIC} and \code{BIC}, needs a fit from
\code{pseudo_mle} that is not pairwise.

\code{nobs} counts the rows that were used. With weights, \code{print},
\code{summary} and \code{glance} also give the effective number of rows, which
\code{logLik} and \code{BIC} take for the size of the sample.
}
\value{
\code{summary} gives a list of \code{facts}, the matrices \code{coefficients},
\code{conf_int} and \code{dependence}, and \code{notes}, which repeat the fit's
warnings. \code{tidy} gives a data frame with a row for each parameter, and
\code{glance} one with a single row. The others give what they do for \code{lm}.
}
\seealso{\code{\link{residuals.mcde}}, \code{\link{update.mcde}}, \code{\link{anova.mcde}},
\code{\link{simulate.mcde}}, \code{\link{implied_dependence}}}
\examples{
fit <- mcde(diff(log(EuStockMarkets)), "clayton", cov_type = "HAC")
coef(fit)
confint(fit, level = 0.9)
tidy(fit, conf.int = TRUE)
glance(fit)
}
