source("recording.R")
source("weights_serial.R")
set.seed(1)

simulate <- function(species, shape, mean_count, effect) {
  year <- rep(2001:2008, each = 5)
  count <- rgeom(40, 1 / mean_count)
  scale <- 30 / shape * ifelse(year > 2004, effect, 1)
  data.frame(species, year, count, weight = round(rgamma(40, count * shape, scale = scale), 3))
}
catches <- saved(
  rbind(simulate("Whelk", 4, 4, 0.8), simulate("Sponge", 0.7, 6, 1), simulate("Sprat", 1.5, 3000, 1)),
  "catches.csv"
)
catches <- subset(catches, count > 0)

# The likelihood is maximised directly, where Catchlight solves its score equation.
fit_gamma <- function(m, w) {
  mean_weight <- sum(w) / sum(m)
  loglik <- function(log_shape) sum(dgamma(w, m * exp(log_shape), scale = mean_weight / exp(log_shape), log = TRUE))
  shape <- exp(optimize(loglik, c(-6, 8), maximum = TRUE, tol = 1e-10)$maximum)
  list(shape = shape, scale = mean_weight / shape)
}
draw <- function(fit, m) rgamma(length(m), m * fit$shape, scale = fit$scale)
w_squared <- function(fit, m, w) {
  u <- sort(pgamma(w, m * fit$shape, scale = fit$scale))
  1 / (12 * length(u)) + sum((u - ppoints(length(u), a = 0.5))^2)
}

estimates <- function(rows) {
  before <- subset(rows, year <= 2004)
  after <- subset(rows, year > 2004)
  fit <- fit_gamma(before$count, before$weight)
  means <- lapply(list(before = before, after = after), with, weight / count)
  welch <- t.test(means$after, means$before)
  student <- t.test(means$after, mu = mean(means$before))
  c(fit, list(
    n = nrow(before), n_after = nrow(after), k = fit$scale * (fit$shape + 1), xi = sqrt(2 / (fit$shape + 1)),
    w2 = w_squared(fit, before$count, before$weight), w2_after = w_squared(fit, after$count, after$weight),
    weight_ratio = weighted.mean(means$after, after$count) / weighted.mean(means$before, before$count),
    t_welch = welch$statistic, p_welch = welch$p.value, t_student = student$statistic, p_student = student$p.value
  ))
}

simulated_p <- function(rows) {
  observed <- estimates(rows)
  m <- rows$count[rows$year <= 2004]
  m_after <- rows$count[rows$year > 2004]
  pooled <- fit_gamma(rows$count, rows$weight)
  null <- replicate(40000, {
    w <- draw(observed, m)
    c(
      w_squared(fit_gamma(m, w), m, w),
      w_squared(fit_gamma(m, draw(pooled, m)), m_after, draw(pooled, m_after)),
      w_squared(observed, m_after, draw(observed, m_after))
    )
  })
  p <- rowMeans(null >= c(observed$w2, observed$w2_after, observed$w2_after))
  list(p_fit = p[1], p_effect = p[2], p_effect_published = p[3])
}

years_test <- function(rows) {
  logs <- with(rows, tapply(log(weight / count), year, mean))
  test <- t.test(logs[5:8], logs[1:4], var.equal = TRUE)
  c(p_years = test$p.value, serial(z ~ after, data.frame(year = 2001:2008, z = c(logs), after = 1:8 > 4)))
}

# Hauls that differ, weighed to the gram or to the kilogram.
hauls <- function(species, step) {
  count <- rgeom(150, 0.15) + 1
  shape <- 1 / (0.8^2 / count + 0.4^2)
  data.frame(species, step, count, weight = step * round(rgamma(150, shape, scale = 0.3 * count / shape) / step))
}
weighed <- saved(rbind(hauls("Fine", 0.001), hauls("Coarse", 1)), "haul-effect.csv")
haul_model <- function(rows) {
  deviance <- function(logs) {
    shape <- 1 / (exp(2 * logs[2]) / rows$count + exp(2 * logs[3]))
    below <- function(w) pgamma(w, shape, scale = exp(logs[1]) * rows$count / shape)
    -sum(log(below(rows$weight + rows$step / 2) - below(rows$weight - rows$step / 2)))
  }
  best <- exp(optim(c(-1, 0, -1), deviance, control = list(reltol = 1e-14, maxit = 5000))$par)
  list(mean_weight = best[1], cv_within = best[2], cv_between = best[3])
}

periods <- list(count = "count", weight = "weight", species = "species", period = "year")
periods <- c(periods, before = "2001..2004", after = "2005..2008")

record("weights", list(
  case(
    "gamma fit and effect tests", "catches.csv", periods,
    expect("cases", by_group(catches, "species", estimates), "species", rtol = 1e-5),
    # Three and a half standard errors of the two simulations, at p = 0.5.
    expect("cases", by_group(catches, "species", simulated_p), "species", atol = 0.02)
  ),
  case(
    "years as replicates", "catches.csv", c(periods, sets = 99),
    expect("cases", by_group(subset(catches, species == "Sprat"), "species", years_test), "species", rtol = 1e-5)
  ),
  case(
    "haul effect", "haul-effect.csv", list(count = "count", weight = "weight", species = "species", sets = 99),
    expect("cases", by_group(weighed, "species", haul_model), "species", rtol = 2e-3)
  )
))
