source("recording.R")
set.seed(4)

year <- rep(2001:2008, each = 12)
count <- 1 + rgeom(96, 0.1)
haul_mean <- 40 * ifelse(year > 2004, 0.75, 1) * rlnorm(8, 0, 0.12)[year - 2000] * rlnorm(96, 0, 0.25)
hauls <- saved(data.frame(year, count, weight = round(rgamma(96, 2 * count, 2 / haul_mean), 3)), "haul_weights.csv")
hauls$mean <- hauls$weight / hauls$count

yearly <- aggregate(log(mean) ~ year, hauls, mean)
years <- t.test(yearly[yearly$year > 2004, 2], yearly[yearly$year <= 2004, 2], var.equal = TRUE)
typical <- setNames(exp(c(mean(years$conf.int), years$conf.int)), paste0("typical_ratio", c("", "_low", "_high")))

# A haul's mean weight is gamma, with squared CV within^2 / count + between^2.
haul_effect <- function(rows) {
  deviance <- function(logs) {
    shape <- 1 / (exp(2 * logs[2]) / rows$count + exp(2 * logs[3]))
    -2 * sum(dgamma(rows$mean, shape, shape / exp(logs[1]), log = TRUE))
  }
  best <- optim(log(c(40, 0.7, 0.3)), deviance, control = list(reltol = 1e-14, maxit = 5000))
  as.list(setNames(exp(best$par), c("mean_weight", "cv_within", "cv_between")))
}

columns <- list(count = "count", weight = "weight", sets = 199)
record("weights_design", list(
  case(
    "years as replicates", "haul_weights.csv", c(columns, period = "year", before = "2001..2004", after = "2005..2008"),
    expect("cases", list(test = "years", p_years = years$p.value, p_verdict = years$p.value), rtol = 1e-4),
    expect("cases", as.list(typical), rtol = 1e-4)
  ),
  case("haul effect", "haul_weights.csv", columns, expect("cases", haul_effect(hauls), rtol = 1e-4))
))
