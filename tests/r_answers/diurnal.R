source("recording.R")
set.seed(2)

# Apparent solar time and the sun's altitude. The equation of time is that of Hjellvik et al. (2002).
with_sun <- function(hauls, utc) {
  angle <- 0.0172 * (as.POSIXlt(utc, tz = "UTC")$yday + 1 - 80)
  degrees <- hauls$lon - 0.4083 * sin(angle) - 1.7958 * cos(angle) + 2.4875 * sin(2 * angle)
  hours <- as.numeric(utc) / 3600 + degrees / 15
  # The declination is from the Astronomical Almanac's short formulas.
  days <- as.numeric(utc) / 86400 - 10957.5
  radians <- pi / 180
  anomaly <- (357.528 + 0.9856003 * days) * radians
  ecliptic <- (280.46 + 0.9856474 * days + 1.915 * sin(anomaly) + 0.02 * sin(2 * anomaly)) * radians
  declination <- asin(sin(23.439 * radians) * sin(ecliptic))
  latitude <- hauls$lat * radians
  height <- sin(latitude) * sin(declination) - cos(latitude) * cos(declination) * cos(hours * pi / 12)
  cbind(hauls, day = factor(hours %/% 24), t = hours %% 24, altitude = asin(height) / radians)
}
logistic <- function(t, beta, alpha = 2) plogis(alpha * (pmin(t, 24 - t) - beta)) - plogis(alpha * (12 - beta))

# Three surveys off Newfoundland, each across the start of summer time. The catch table omits empty hauls.
zone <- "America/St_Johns"
year <- rep(2018:2020, each = 98)
utc <- as.POSIXct(paste0(year, "-03-03"), tz = "UTC") + 60 * round((0:97 + runif(294, 0, 0.8)) * 1440 / 7)
hauls <- saved(data.frame(
  haul = 1:294, year, local = format(utc, "%F %R", tz = zone), utc = format(utc, "%F %R", tz = "UTC"),
  lon = round(runif(294, -54, -48), 2), lat = round(runif(294, 44, 48), 2), distance = round(runif(294, 1, 2), 2)
), "hauls.csv")
hauls <- with_sun(hauls, as.POSIXct(hauls$local, tz = zone))

simulate <- function(species, length, d) {
  level <- rnorm(nlevels(hauls$day), 1.6, 1.8)[hauls$day] + (d + 0.3 * (year - 2019)) * logistic(hauls$t, 6.5, 1.5)
  data.frame(haul = hauls$haul, species, length, count = rnbinom(294, 3, mu = hauls$distance * exp(level)))
}
catches <- rbind(simulate("Cod", 12, 1.6), simulate("Cod", 40, 0.5), simulate("Skate", 12, -1))
catches <- saved(subset(catches, count > 0), "haul_catches.csv")
small_cod <- subset(catches, species == "Cod" & length < 20)
hauls$n <- as.vector(xtabs(count ~ factor(haul, hauls$haul), small_cod))
hauls$y <- log1p(hauls$n / hauls$distance)

share_positive <- ave(hauls$n > 0, hauls$day)
strategies <- list(
  a = hauls$n > 0, b = TRUE, c = share_positive > 0, d = share_positive >= 0.25, e = share_positive >= 0.5,
  f = share_positive >= 0.75, g = share_positive == 1
)
kept <- lapply(strategies, function(keep) droplevels(hauls[keep, ]))
stopifnot(!anyDuplicated(sapply(kept, nrow)))
usual <- kept$e

linear <- function(rows, g) {
  d <- coef(summary(lm(y ~ g + day, cbind(rows, g))))["g", ]
  list(n = nrow(rows), days = length(unique(rows$day)), d = d[[1]], d_se = d[[2]])
}

nonlinear <- function(formula, start) {
  fit <- nls(formula, usual, c(start, list(d = 1, level = tapply(usual$y, usual$day, mean))), precisely)
  found <- coef(summary(fit))[c("d", names(start)), ]
  as.list(c(found[, 1], setNames(found[, 2], paste0(rownames(found), "_se"))))
}

years <- by_group(usual, "year", function(rows) {
  g <- logistic(rows$t, 6.5)
  fit <- linear(rows, g)
  adjusted <- rows$y - fit$d * g
  c(fit, mean = mean(rows$y), mean_adjusted = mean(adjusted), catchability_ratio = sum(exp(adjusted)) / sum(exp(rows$y)))
})
pairs <- combn(3, 2, function(two) 2 * pnorm(-abs(diff(years$d[two])) / sqrt(sum(years$d_se[two]^2))))
simes <- min(p.adjust(pairs, "BH"))

means <- by_group(usual, "year", function(rows) {
  g <- logistic(rows$t, 6.5)
  fit <- lm(y ~ g + day, cbind(rows, g))
  y <- cbind(rows$y, fitted(fit) + replicate(40000, sample(residuals(fit), replace = TRUE)))
  estimates <- rbind(
    unadjusted = colMeans(y), adjusted = colMeans(y) - qr.coef(fit$qr, y)["g", ] * mean(g),
    adjusted_known = colMeans(y) - coef(fit)[["g"]] * mean(g), day_clock = colMeans(y[abs(rows$t - 12) <= 5.5, ])
  )
  # Limits lie about the observed mean, which for the day hauls alone is not quite the fitted one.
  replicas <- estimates[, -1]
  limits <- apply(replicas - rowMeans(replicas) + estimates[, 1], 1, quantile, c(0.05, 0.95))
  list(
    estimator = rownames(estimates), value = estimates[, 1], low_published = limits[1, ], high_published = limits[2, ]
  )
})

columns <- list(
  hauls = "hauls.csv", haul = "haul", count = "count", date = "utc", clock = "utc", lon = "lon", lat = "lat",
  effort = "distance", species = "species", only = "Cod", length = "length", lengths = "0..19", replicas = 99
)
cod <- function(name, options, ...) case(name, "haul_catches.csv", modifyList(columns, options), ...)
fixed_curve <- function(rows) expect("curve", linear(rows, logistic(rows$t, 6.5)))

record("diurnal", c(
  lapply(names(kept), function(zeros) {
    cod(paste("zero strategy", zeros), list(beta = 6.5, zeros = zeros), fixed_curve(kept[[zeros]]))
  }),
  list(
    cod(
      "local clock", list(beta = 6.5, date = "local", clock = zone), fixed_curve(usual),
      expect("data", list(hauls = nrow(hauls), positive = sum(hauls$n > 0), caught = sum(hauls$n)))
    ),
    cod("sinusoid", list(shape = "sinusoid"), expect("curve", linear(usual, -cos(usual$t * pi / 12) / 2))),
    # The two formulas for the declination differ by some tenths of a degree.
    cod("sun", list(shape = "sun"), expect("curve", linear(usual, plogis((usual$altitude + 5) / 2)), rtol = 0.005)),
    cod(
      "free beta", list(),
      expect("curve", nonlinear(y ~ level[day] + d * logistic(t, beta), list(beta = 6)), rtol = 1e-5)
    ),
    cod(
      "free alpha and beta", list(alpha = "free"),
      expect("curve", nonlinear(y ~ level[day] + d * logistic(t, beta, alpha), list(beta = 6, alpha = 2)), rtol = 1e-4)
    ),
    cod(
      "years and their means", list(beta = 6.5, replicas = 4000),
      expect("years", years, "year"),
      expect("tests", list(test = "years", p = simes), "test"),
      expect("means", means[c("year", "estimator", "value")], c("year", "estimator")),
      # About three standard errors of a limit from 4,000 replicas.
      expect("means", means[names(means) != "value"], c("year", "estimator"), atol = 0.012)
    )
  )
))
