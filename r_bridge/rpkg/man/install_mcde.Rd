\name{install_mcde}
\alias{install_mcde}
\alias{mcde_config}
\title{Set Up Python}
\description{
This package carries the Python library that does its computing. With
\pkg{reticulate} 1.41 or later there is nothing to set up: on first use, it fetches a
Python and the packages that the library needs, such as NumPy and Numba.

With an older \pkg{reticulate}, or for an environment that stays as it is, run
\code{install_mcde()} once. \code{mcde_config} reports what is in use.
}
\usage{
install_mcde(source, envname = "r-mcde", python = NULL)
mcde_config()
}
\arguments{
\item{source}{Usually left out. The folder of a checkout of mcde, a wheel, or a git
  URL, which may end in \code{@tag}. The library there is installed into the
  environment, and R uses it in place of its own until the R package is installed
  again. It must have the version of the R package. A bare name is refused: the name
  mcde on PyPI is not this project's.}
\item{envname}{The name or path of the environment. It is made if need be.}
\item{python}{The Python, 3.10 or later, from which to make it. By default the first
  suitable one that is found. If \code{"r-mcde"} was made from another Python, it is
  removed and made again. For any other environment that is an error.}
}
\details{
Python starts on first use, and \pkg{reticulate} chooses it: the one in the
environment variable \code{RETICULATE_PYTHON} if that is set, and otherwise, unless
the session or project asks for another, the environment \code{"r-mcde"} if there is
one. The choice lasts until R is restarted. Where it has not been made yet,
\code{install_mcde} chooses the new environment.

On Linux, Python 3.12 and later need \pkg{reticulate} 1.41 or later.
}
\value{
\code{install_mcde} gives the path of the environment's Python, invisibly.
\code{mcde_config} gives a list of the paths of the Python and the library in use, and
the versions of Python, mcde, NumPy and \pkg{reticulate}.
}
\examples{
\dontrun{
install_mcde()
}
str(mcde_config())
}
