# Baselines for workloads/diurnal.py.

in_solar_time <- function(hauls) {
  when <- as.POSIXlt(hauls$when, format = "%Y-%m-%dT%H:%M:%S", tz = "UTC")
  hour <- when$hour + when$min / 60 + when$sec / 3600
  data.frame(year = when$year, day = format(when, "%F"), tau = pmin(hour, 24 - hour), y = log1p(hauls$n))
}

logistic <- function(tau, beta) plogis(2 * (tau - beta)) - plogis(2 * (12 - beta))

# The day levels and D are linear, so nls searches over beta alone.
free_beta <- function(hauls) {
  hauls <- in_solar_time(hauls)
  function() {
    days <- model.matrix(~ day - 1, hauls)
    summary(nls(y ~ cbind(days, logistic(tau, beta)), hauls, start = list(beta = 6), algorithm = "plinear"))
  }
}

# The paper's residual bootstrap of each year's means. Replicas reuse the fit's QR decomposition.
yearly_means <- function(hauls) {
  hauls <- in_solar_time(hauls)
  one_year <- function(year) {
    g <- logistic(year$tau, 7)
    fit <- lm(y ~ g + day, year)
    expected <- fitted(fit)
    errors <- residuals(fit)
    replicas <- replicate(1000, {
      y <- expected + sample(errors, replace = TRUE)
      d <- c(0, qr.coef(fit$qr, y)[["g"]], coef(fit)[["g"]])
      c(mean(y) - d * mean(g), mean(y[year$tau >= 7]))
    })
    apply(replicas, 1, quantile, c(0.05, 0.95))
  }
  function() lapply(split(hauls, hauls$year), one_year)
}
