\name{install_mcde}
\alias{install_mcde}
\alias{mcde_config}
\title{Set Up Python}
\description{
The Python package \code{mcde} does the computing. \code{install_mcde} puts it in
a virtual environment, and \code{mcde_config} reports what is in use.
}
\usage{
install_mcde(source, envname = "r-mcde", python = NULL)
mcde_config()
}
\arguments{
\item{source}{The folder of a checkout of mcde, a wheel, or a git URL, which may
  end in \code{@tag}. A bare name is refused: the name mcde on PyPI is not this
  project's.}
\item{envname}{The name or path of the environment. It is made if need be.}
\item{python}{The Python, 3.10 or later, from which to make it. By default
  \pkg{reticulate} finds one.}
}
\details{
Python starts on first use, and \pkg{reticulate} chooses it: the one in the
environment variable \code{RETICULATE_PYTHON} if that is set, and otherwise, unless
the session or project asks for another, the environment \code{"r-mcde"}. The
choice lasts until R is restarted. Where it has not been made yet,
\code{install_mcde} chooses the new environment.

The two packages must have the same minor version, so upgrade them together.
}
\value{
\code{install_mcde} gives the path of the environment's Python, invisibly.
\code{mcde_config} gives a list of the path of the Python in use and the versions
of Python, mcde, NumPy and \pkg{reticulate}.
}
\examples{
\dontrun{
install_mcde("path/to/mcde")
}
str(mcde_config())
}
