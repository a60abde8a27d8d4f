# The work that is timed in R. A request is three lines: its name, the columns and the data's file.
suppressPackageStartupMessages(library(copula))

works <- list(
  clayton_fit = function(x) vcov(fitCopula(claytonCopula(dim = ncol(x)), pobs(x))),
  t_fit = function(x) vcov(fitCopula(tCopula(dim = ncol(x), dispstr = "un"), pobs(x))),
  normal_cdf = function(u) pCopula(u, normalCopula(P2p(cor(u)), ncol(u), "un")),
  t_cdf = function(u) pCopula(u, tCopula(P2p(cor(u)), ncol(u), "un", df = 7)),
  bootstrap = function(x) gofCopula(claytonCopula(), x, N = 99, verbose = FALSE),
  multiplier = function(x) gofCopula(claytonCopula(), x, N = 999, simulation = "mult")
)

set.seed(1)
for (name in c("clayton_fit", "multiplier")) works[[name]](rCopula(50, claytonCopula(2)))
used <- function() sum(proc.time()[1:2])
input <- file("stdin", "r")
while (length(request <- readLines(input, 3)) == 3) {
  values <- readBin(request[3], "double", file.size(request[3]) / 8)
  data <- matrix(values, ncol = as.integer(request[2]), byrow = TRUE)
  start <- used()
  calls <- 0
  while (used() - start < 0.1) { # R's clock counts milliseconds
    works[[request[1]]](data)
    calls <- calls + 1
  }
  cat((used() - start) / calls, "\n")
  flush(stdout())
}
