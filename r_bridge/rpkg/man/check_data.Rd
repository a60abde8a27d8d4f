\name{check_data}
\alias{check_data}
\title{Look for Mistakes in a Table}
\description{
Finds what would give a wrong fit without an error, because ranks hide it. Every
fit makes the same checks, and gives a warning of class \code{mcde_data_warning}.
They change no estimate. Real zeros, caps, ordinal scales, heavy tails and sorted
tables are not faults.
}
\usage{
check_data(data, missing = "raise")
}
\arguments{
\item{data, missing}{As for \code{\link{mcde}}. Give the values themselves, and not
  their ranks. A table that cannot be read as numbers is an error.}
}
\value{
A data frame with a row for each finding, and none for a clean table:
\item{column}{The name of the column, or \code{""} for a fault of whole rows.}
\item{kind}{\code{"row counter"}, \code{"date"}, \code{"missing-value code"},
  \code{"random walk"}, \code{"repeated rows"} or \code{"sparse column"}; or
  \code{"constant"} or \code{"perfect dependence"}, which a fit refuses.}
\item{rows}{The number of rows concerned.}
\item{message}{The cause and the remedy.}
}
\examples{
found <- check_data(EuStockMarkets)
found[c("column", "kind")]
writeLines(strwrap(found$message[1]))
}
