# Baselines for workloads/hierarchical.py.
library(nlme)

one_fit <- function(fish) {
  function() {
    nlme(length ~ linf * (1 - exp(-k * (age - t0))), fish,
      fixed = linf + k + t0 ~ 1, random = linf + k ~ 1 | site, start = c(100, 0.2, -1)
    )
  }
}
