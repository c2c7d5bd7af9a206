# Posteriors of growth with a prior, by brute force on a grid of L∞, L0 and k.
# Only the residual SD is integrated out, so this shares no algebra with the product.
source("recording.R")
set.seed(17)

simulate <- function(age) {
  data.frame(age = age, length = round(rnorm(length(age), 60 - 55 * exp(-0.18 * age), 2), 1))
}
samples <- list(young = simulate(rep(1:4, 6)), old = simulate(rep(6:13, 5)), tiny = simulate(c(1, 1, 2, 3, 3, 4, 5)))
samples <- Map(saved, samples, paste0(names(samples), "_fish.csv"))

quantiles <- function(x, mass) {
  approx((cumsum(mass) - mass / 2) / sum(mass), x, c(0.5, 0.025, 0.975), ties = "ordered")$y
}

# `linf` and `l0` are the grids; a prior that is not among the choices is flat.
posterior <- function(sample, choices, linf, l0) {
  d <- samples[[sample]]
  edges <- exp(seq(log(0.01), log(5 / min(d$age)), length.out = 901))
  k <- sqrt(edges[-1] * edges[-length(edges)])
  prior <- function(x, given) if (is.null(given)) rep(1, length(x)) else dnorm(x, given[1], given[2])
  weight <- outer(prior(linf, choices$linf_prior), prior(l0, choices$l0_prior))
  by_k <- numeric(length(k))
  by_rest <- 0
  for (i in seq_along(k)) {
    rss <- 0
    for (j in seq_len(nrow(d))) {
      e <- exp(-k[i] * d$age[j])
      rss <- rss + (d$length[j] - outer(linf * (1 - e), l0 * e, "+"))^2
    }
    mass <- weight * (rss / nrow(d))^(-nrow(d) / 2) * diff(edges)[i]
    by_k[i] <- sum(mass)
    by_rest <- by_rest + mass
  }
  answer <- list(linf = quantiles(linf, rowSums(by_rest)), k = quantiles(k, by_k))
  if (length(l0) > 1) answer$l0 <- quantiles(l0, colSums(by_rest))
  expected <- Map(function(name, values) {
    columns <- setNames(as.list(values), paste0(name, c("", "_low", "_high")))
    expect("posterior", columns, rtol = 0, atol = 0.01 * (values[3] - values[2]))
  }, names(answer), answer)
  options <- c(list(age = "age", length = "length", replicas = 99), choices)
  do.call(case, c(list(paste(c(sample, names(choices)), collapse = ", "), paste0(sample, "_fish.csv"), options), unname(expected)))
}

linf <- seq(25, 100, by = 0.2)
record("growth_prior", list(
  posterior("young", list(linf_prior = c(62, 6)), linf, seq(-10, 15, by = 0.1)),
  posterior("young", list(linf_prior = c(62, 6), t0 = "0"), linf, 0),
  posterior("young", list(linf_prior = c(45, 3), l0_prior = c(4, 1)), linf, seq(-2, 10, by = 0.1)),
  posterior("old", list(l0_prior = c(5, 1)), linf, seq(-1, 11, by = 0.1)),
  posterior("tiny", list(linf_prior = c(62, 6), l0_prior = c(4, 2)), linf, seq(-8, 16, by = 0.1))
))
