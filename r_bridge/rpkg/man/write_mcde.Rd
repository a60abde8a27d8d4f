\name{write_mcde}
\alias{write_mcde}
\alias{read_mcde}
\title{Exchange Fits with Python}
\description{
These write and read the versioned JSON of Python's \code{res.save} and
\code{mcde.load}. Writing is atomic, and reading runs no code. Within R,
\code{\link{saveRDS}} serves as well, and also keeps the call, the row names
and the places of dropped rows.
}
\usage{
write_mcde(fit, file, remove_data = FALSE)
read_mcde(file)
}
\arguments{
\item{fit}{A fit; see \code{\link{mcde}}. Or a \code{\link{joint}}, whose
  empirical margins hold the values of their columns.}
\item{file}{A path.}
\item{remove_data}{Whether to leave out the ranks, and any weights and uniform
  values. Summaries, Wald tests and
  simulation remain; whatever needs the rows does not. For fits only.}
}
\value{\code{read_mcde} gives a fit or a joint. \code{write_mcde} gives \code{fit},
invisibly.}
\examples{
file <- tempfile(fileext = ".json")
write_mcde(mcde(diff(log(EuStockMarkets)), "clayton", cov_type = "HAC"), file)
read_mcde(file)
unlink(file)
}
