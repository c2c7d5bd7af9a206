# Baselines for workloads/growth.py.

# A residual bootstrap of each site and of their pool. Replicas start from the site's own estimates.
site_bootstrap <- function(fish) {
  vbgf <- length ~ linf * (1 - exp(-k * (age - t0)))
  limits <- function(site) {
    fit <- nls(vbgf, site, start = list(linf = 100, k = 0.2, t0 = -1))
    expected <- as.vector(fitted(fit))
    errors <- as.vector(residuals(fit))
    replicas <- replicate(1000, {
      site$length <- expected + sample(errors, replace = TRUE)
      coef(nls(vbgf, site, start = coef(fit)))
    })
    apply(replicas, 1, quantile, c(0.025, 0.975))
  }
  function() lapply(c(split(fish, fish$site), list(fish)), limits)
}
