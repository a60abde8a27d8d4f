\name{fit_copula}
\alias{fit_copula}
\alias{mcde-package}
\title{Fit a Copula, with Every Choice Made for You}
\description{
The recommended analysis of a table. It checks the table, sets gross errors aside, chooses
the model, takes ties as intervals where that matters, and allows for serial dependence where
it finds it. \code{summary} says what it did, and whether the model fits.
}
\usage{
fit_copula(data, family = "auto", ..., rotation = NULL, structure = NULL,
           fixed = NULL, pairwise = FALSE, truncation = NULL, screen = TRUE,
           ties = "auto", missing = "raise", weights = NULL, margins = "ranks",
           cov_type = "auto", cov_kwds = NULL, n_jobs = 1,
           progress = interactive(), formula = NULL, subset = NULL,
           na.action = NULL)
}
\arguments{
\item{data}{A matrix, data frame or time series of raw values, one row an observation. A
  formula such as \code{~ a + b} may come before it.}
\item{family}{\code{"auto"} chooses among all families, and above two columns a vine too.
  \code{"vine"} takes a vine. One name or copula object, as for \code{\link{mcde}}, takes that
  family, and several names choose among those.}
\item{\dots}{Must be empty. The options after it need their full names.}
\item{rotation, structure, fixed, pairwise}{As for \code{\link{mcde}}, with one family.}
\item{truncation, ties}{As for \code{\link{select_vine}}.}
\item{screen}{Whether to set gross errors aside.}
\item{missing, weights, margins, cov_kwds, formula, subset, na.action}{As for \code{\link{mcde}}.}
\item{cov_type}{As for \code{\link{mcde}}. \code{"auto"} takes \code{"HAC"} where neighbouring
  rows are alike, and otherwise \code{"rank"}.}
\item{n_jobs, progress}{As for \code{\link{bootstrap_fit}}.}
}
\details{
\code{\link{set.seed}} governs the test of fit in the summary. The model and its estimates are
not random.
}
\value{
A fit of a family or of a vine, with all the usual methods; see \link{mcde-methods}.
\code{\link{outliers}} and \code{\link{augment}} say which rows were set aside, and why.
Two elements are data frames: \code{candidates} lists the best models and how far each is
behind the first, and \code{checks} has the tests of the strongest pairs of columns.
}
\seealso{\code{\link{joint}} for answers in the units of the data, and \code{\link{mcde}},
\code{\link{pseudo_mle}} and \code{\link{select_vine}} to make the choices yourself.}
\examples{
set.seed(1)
fit <- fit_copula(~ Ozone + Temp, airquality)
summary(fit)
}
