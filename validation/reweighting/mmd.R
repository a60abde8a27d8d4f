# Fit MMDCopula, with its defaults, to samples of two columns.
# Arguments: a file of doubles (sample by sample, row by row), rows, a seed, a family code a sample.
# Prints the estimate and its processor seconds, one line a sample.
arguments <- commandArgs(trailingOnly = TRUE)
rows <- as.integer(arguments[2])
families <- as.integer(arguments[-(1:3)])
values <- readBin(arguments[1], "double", 2 * rows * length(families))
samples <- array(values, c(2, rows, length(families)))
for (name in c("MMDCopula", "VineCopula", "randtoolbox")) loadNamespace(name)
for (i in seq_along(families)) {
  u <- apply(samples[, , i], 1, rank) / (rows + 1)
  set.seed(as.integer(arguments[3])) # it starts from a random value
  time <- system.time(fit <- MMDCopula::BiCopEstMMD(u[, 1], u[, 2], families[i]))
  cat(fit$par, time[["user.self"]] + time[["sys.self"]], "\n")
}
