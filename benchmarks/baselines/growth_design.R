# Baselines for workloads/growth_design.py.

# A weighted fit to hauls drawn with replacement. Replicas start from the survey's own estimates.
haul_bootstrap <- function(fish) {
  vbgf <- length ~ linf * (1 - exp(-k * (age - t0)))
  function() {
    fit <- nls(vbgf, fish, start = list(linf = 100, k = 0.2, t0 = -1), weights = weight)
    rows <- split(seq_len(nrow(fish)), fish$haul)
    replicas <- replicate(1000, {
      drawn <- lapply(fish, `[`, unlist(sample(rows, replace = TRUE), use.names = FALSE))
      coef(nls(vbgf, drawn, start = coef(fit), weights = weight))
    })
    apply(replicas, 1, quantile, c(0.025, 0.975))
  }
}
