# Prints the CPU seconds that one baseline takes:  Rscript timer.R SCRIPT FUNCTION FILE.csv
# Quick work is repeated for a few seconds, and its median is taken, so that loading and compiling do not count.
arguments <- commandArgs(trailingOnly = TRUE)
source(arguments[1])
set.seed(1)
work <- match.fun(arguments[2])(read.csv(arguments[3]))

seconds <- numeric()
while (sum(seconds) < 3 && length(seconds) < 25) {
  seconds <- c(seconds, sum(system.time(work())[c("user.self", "sys.self")]))
}
cat("\n", median(seconds), "\n")
