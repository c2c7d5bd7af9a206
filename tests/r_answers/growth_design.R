source("recording.R")
set.seed(6)

# Thirty hauls through the year. Of each 4 cm class, the first eight fish are aged.
haul <- rep(1:30, 4 + rpois(30, 10))
month <- sample(c(2, 5, 8, 11), 30, replace = TRUE)[haul]
age <- sample(1:10, length(haul), replace = TRUE, prob = 0.75^(1:10))
cm <- round(60 * (1 - exp(-0.3 * (age + month / 12))) * rlnorm(30, 0, 0.04)[haul] * rlnorm(length(haul), 0, 0.06))
order <- sample(length(haul))
age[order][ave(order, cm[order] %/% 4, FUN = seq_along) > 8] <- NA
fish <- saved(data.frame(haul, month, age, length = cm), "measured_fish.csv")

class <- fish$length %/% 4
fish$raising <- ave(class, class, FUN = length) / ave(!is.na(fish$age), class, FUN = sum)
aged <- subset(fish, !is.na(age))

# The jackknife leaves out each cluster from the curve's tangent plane, where least squares is linear.
jackknifed <- function(rows, cluster, weights) {
  vbgf <- deriv(~ linf * (1 - exp(-k * (age - t0))), c("linf", "k", "t0"), function(age, linf, k, t0) NULL)
  rows$weights <- weights
  fit <- nls(length ~ vbgf(age, linf, k, t0), rows, list(linf = 60, k = 0.3, t0 = 0), precisely, weights = weights)
  curve <- do.call(vbgf, c(list(rows$age), coef(fit)))
  shifts <- sapply(unique(cluster), function(one) {
    coef(lm.wfit(attr(curve, "gradient"), rows$length - c(curve), rows$weights * (cluster != one)))
  })
  errors <- sqrt(rowSums(shifts^2) * (ncol(shifts) - 1) / ncol(shifts))
  expect("fits", as.list(c(coef(fit), setNames(errors, paste0(names(errors), "_se")))), rtol = 1e-5)
}

design <- function(name, options, ...) {
  case(name, "measured_fish.csv", c(age = "age", length = "length", replicas = 99, options), ...)
}
by_length <- list(ageing = "by-length", length_class = 4)
mid_month <- transform(aged, age = age + (month - 0.5) / 12)

record("growth_design", list(
  design("hauls", list(haul = "haul"), jackknifed(aged, aged$haul, 1)),
  design("ageing by length", by_length, jackknifed(aged, seq_len(nrow(aged)), aged$raising)),
  design("hauls and ageing by length", c(by_length, haul = "haul"), jackknifed(aged, aged$haul, aged$raising)),
  design("time of year", list(haul = "haul", month = "month"), jackknifed(mid_month, aged$haul, 1))
))
