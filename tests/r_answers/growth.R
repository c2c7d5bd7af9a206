library(MASS)
source("recording.R")
set.seed(3)

vbgf <- function(age, linf, k, t0) linf * (1 - exp(-k * (age - t0)))

simulate <- function(site, ages, mean_length) {
  age <- sample(ages, 60, replace = TRUE)
  data.frame(site, age, length = round(mean_length(age) * rlnorm(60, 0, 0.05), 1))
}
fish <- saved(rbind(
  simulate("North", 1:14, function(age) vbgf(age, 80, 0.25, -0.5)),
  simulate("South", 1:14, function(age) vbgf(age, 72, 0.3, -0.4)),
  simulate("Young", 1:5, function(age) vbgf(age, 90, 0.1, -1)),
  simulate("Upward", 1:6, function(age) 10 * 1.3^age),
  simulate("Sigmoid", 1:14, function(age) 70 * (1 - 0.8 * exp(-0.35 * age))^3)
), "fish.csv")
at <- split(fish, fish$site)

estimates <- function(fit, parameters = names(coef(fit))) {
  found <- coef(summary(fit))[parameters, ]
  errors <- setNames(found[, 2], paste0(parameters, "_se"))
  c(list(status = "ok", n = nobs(fit), rss = deviance(fit), loglik = c(logLik(fit))), found[, 1], errors)
}
usual_start <- list(linf = 80, k = 0.2, t0 = -0.5)
fit_vbgf <- function(rows) nls(length ~ vbgf(age, linf, k, t0), rows, usual_start, precisely)

# The best k is negative, so there is no asymptote.
stopifnot(coef(nls(length ~ cbind(1, exp(-k * age)), at$Upward, list(k = -0.2), algorithm = "plinear"))[["k"]] < 0)

profile_limits <- function(rows) {
  fit <- nls(length ~ vbgf(age, linf, k, t0), rows, usual_start)
  limits <- suppressMessages(confint(profile(fit, delta.t = 0.25)))
  list(linf_low = limits[1, 1], linf_high = limits[1, 2], k_low = limits[2, 1], k_high = limits[2, 2])
}

two <- rbind(at$North, at$South)
kimura <- function(common) {
  site <- as.integer(factor(two$site))
  rss <- function(shared) {
    start <- Map(rep, usual_start, ifelse(names(usual_start) %in% shared, 1, 2))
    each <- function(values) rep_len(values, 2)[site]
    deviance(nls(length ~ vbgf(age, each(linf), each(k), each(t0)), two, start, precisely))
  }
  chi2 <- nrow(two) * log(rss(common) / rss(NULL))
  name <- if (length(common) == 3) "all" else paste(common, collapse = "+")
  data.frame(common = name, chi2, df = length(common), p = pchisq(chi2, length(common), lower.tail = FALSE))
}
subsets <- unlist(lapply(1:3, combn, x = names(usual_start), simplify = FALSE), recursive = FALSE)

columns <- list(age = "age", length = "length", replicas = 99)
pooled <- function(name, site, options, answers) {
  options <- c(columns, where = paste0("site=", site), options)
  case(name, "fish.csv", options, expect("fits", answers, rtol = 1e-5))
}
sigmoid <- function(curve, formula, start) {
  pooled(curve, "Sigmoid", list(curve = curve), estimates(nls(formula, at$Sigmoid, start, precisely)))
}

lognormal <- estimates(nls(log(length) ~ log(vbgf(age, linf, k, t0)), at$North, usual_start, precisely))
lognormal$loglik <- lognormal$loglik - sum(log(at$North$length))

released <- round(runif(50, 20, 60), 1)
years <- round(runif(50, 0.3, 4), 2)
recaptured <- round(released + (80 - released) * (1 - exp(-0.25 * years)) + rnorm(50, 0, 1.5), 1)
tags <- saved(data.frame(released, recaptured, years), "tags.csv")
fabens <- nls(recaptured ~ released + (linf - released) * (1 - exp(-k * years)), tags, usual_start[1:2], precisely)

record("growth", list(
  case(
    "sites, with a weak asymptote and with none", "fish.csv", c(columns, site = "site"),
    expect("fits", by_group(rbind(two, at$Young), "site", function(rows) estimates(fit_vbgf(rows))), "site", rtol = 1e-5),
    expect("fits", c(site = "all", estimates(fit_vbgf(fish))), "site", rtol = 1e-5),
    expect("fits", list(site = "Upward", status = "no asymptote"), "site"),
    expect("fits", by_group(two, "site", profile_limits), "site", rtol = 1e-4)
  ),
  case(
    "Kimura's tests", "fish.csv", c(columns, site = "site", where = "site=North,South"),
    expect("comparisons", do.call(rbind, lapply(subsets, kimura)), "common", rtol = 1e-5)
  ),
  pooled(
    "t0 fixed at 0", "North", list(t0 = 0),
    estimates(nls(length ~ vbgf(age, linf, k, 0), at$North, usual_start[1:2], precisely))
  ),
  pooled("lognormal errors", "North", list(errors = "lognormal"), lognormal),
  sigmoid("gompertz", length ~ linf * exp(-b * exp(-k * age)), list(linf = 70, b = 3, k = 0.4)),
  sigmoid("logistic", length ~ linf / (1 + b * exp(-k * age)), list(linf = 70, b = 12, k = 0.6)),
  sigmoid("richards", length ~ linf * (1 - b * exp(-k * age))^m, list(linf = 70, b = 0.8, k = 0.35, m = 3)),
  case(
    "Fabens' fit to tags", "tags.csv", list(released = "released", recaptured = "recaptured", at_large = "years"),
    expect("fits", estimates(fabens), rtol = 1e-5)
  )
))
