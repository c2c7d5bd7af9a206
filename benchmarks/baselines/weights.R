# Baselines for workloads/weights.py.

# Maximum likelihood for total weights w ~ Gamma(m * shape, scale), then the Cramér-von Mises statistic.
w_squared <- function(m, w) {
  spread <- log(sum(w) / sum(m)) - weighted.mean(log(w / m), m)
  score <- function(shape) sum(m * (log(m * shape) - digamma(m * shape))) / sum(m) - spread
  # 1 / (2x) < log(x) - digamma(x) < 1 / x, which brackets the root.
  shape <- uniroot(score, c(0.5, 1) * length(m) / (sum(m) * spread), tol = 1e-8)$root
  scale <- sum(w) / (sum(m) * shape)
  u <- sort(pgamma(w, m * shape, scale = scale))
  c(shape = shape, scale = scale, w2 = sum((u - ppoints(length(u), a = 0.5))^2) + 1 / (12 * length(u)))
}

goodness_of_fit <- function(catches) {
  p_value <- function(species) {
    m <- species$count
    fit <- w_squared(m, species$weight)
    null <- replicate(9999, w_squared(m, rgamma(length(m), m * fit[["shape"]], scale = fit[["scale"]]))[["w2"]])
    mean(c(TRUE, null >= fit[["w2"]]))
  }
  function() sapply(split(catches, catches$species), p_value)
}
