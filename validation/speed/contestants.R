# The work that is timed in R, with the arguments and the output of contestants.py.
suppressPackageStartupMessages(library(copula))
arguments <- commandArgs(trailingOnly = TRUE)
values <- readBin(arguments[1], "double", file.size(arguments[1]) / 8)
data <- matrix(values, ncol = as.integer(arguments[2]), byrow = TRUE)
budget <- as.numeric(arguments[3])
d <- ncol(data)
u <- pobs(data)

work <- switch(arguments[4],
  clayton_fit = function() vcov(fitCopula(claytonCopula(dim = d), pobs(data))),
  t_fit = function() vcov(fitCopula(tCopula(dim = d, dispstr = "un"), pobs(data))),
  normal_cdf = function() pCopula(u, normalCopula(P2p(cor(u)), d, "un")),
  t_cdf = function() pCopula(u, tCopula(P2p(cor(u)), d, "un", df = 7)),
  goodness_of_fit = function() gofCopula(claytonCopula(), data, N = 200, verbose = FALSE)
)

set.seed(1)
invisible(vcov(fitCopula(claytonCopula(), pobs(data[1:150, 1:2]))))
times <- numeric()
while (sum(times) < budget || (length(times) < 4 && times[1] < budget)) {
  start <- Sys.time()
  work()
  times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
}

status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
peak <- c(gsub("\\D", "", grep("^VmHWM", status, value = TRUE)), "nan")[1]
cat(median(if (length(times) > 1) times[-1] else times), peak, "\n")
