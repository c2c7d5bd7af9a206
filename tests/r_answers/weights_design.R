source("recording.R")
source("weights_serial.R")
set.seed(4)

year <- rep(2001:2008, each = 12)
count <- 1 + rgeom(96, 0.1)
haul_mean <- 40 * ifelse(year > 2004, 0.75, 1) * rlnorm(8, 0, 0.12)[year - 2000] * rlnorm(96, 0, 0.25)
hauls <- saved(data.frame(year, count, weight = round(rgamma(96, 2 * count, 2 / haul_mean), 3)), "haul_weights.csv")
hauls$mean <- hauls$weight / hauls$count

yearly <- aggregate(log(mean) ~ year, hauls, mean)
years <- t.test(yearly[yearly$year > 2004, 2], yearly[yearly$year <= 2004, 2], var.equal = TRUE)

# A closure in 2007, in a survey that skipped two years. Year classes last, inside and outside it.
closure <- expand.grid(haul = 1:6, year = setdiff(2001:2012, c(2003, 2009)), area = c("closed", "open"))
lasting <- replicate(2, arima.sim(list(ar = 0.6), 12, sd = 0.12))[cbind(closure$year - 2000, closure$area)]
closure$count <- 20 + rgeom(120, 0.1)
effect <- ifelse(closure$year > 2006 & closure$area == "closed", 1.5, 1)
closure$weight <- round(rgamma(120, 2 * closure$count, 2 / (40 * effect * exp(lasting))), 3)
closure <- saved(closure[-1], "closure_weights.csv")
logs <- with(closure, tapply(log(weight / count), list(year, area), mean))
gaps <- data.frame(year = as.numeric(rownames(logs)), z = logs[, "closed"] - logs[, "open"])
gaps$after <- gaps$year > 2006

step <- serial(z ~ after, data.frame(year = yearly$year, z = yearly[[2]], after = yearly$year > 2004))
recovery <- by_group(gaps[gaps$after, ], "year", function(one) serial(z ~ after, rbind(gaps[!gaps$after, ], one))[-1])
recovery <- data.frame(across = "period", group = "net", label = as.character(recovery$year), recovery[-1])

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
closed <- c(
  columns, period = "year", before = "2001..2006", after = "2007..2012", treatment = "area", treated = "closed",
  controls = "open"
)
record("weights_design", list(
  case(
    "years as replicates", "haul_weights.csv", c(columns, period = "year", before = "2001..2004", after = "2005..2008"),
    expect("cases", list(test = "years", p_years = years$p.value, p_verdict = step$p_years_serial), rtol = 1e-4),
    expect("cases", step, rtol = 1e-4)
  ),
  case(
    "years that follow one another, with controls and gaps", "closure_weights.csv", c(closed, recovery = TRUE),
    expect("cases", serial(z ~ after, gaps), rtol = 1e-4),
    expect("recovery", recovery, by = c("across", "group", "label"), rtol = 1e-4)
  ),
  case(
    "a shared baseline", "closure_weights.csv", c(closed, baseline = "shared"),
    expect("cases", serial(z ~ 1, gaps[gaps$after, ]), rtol = 1e-4)
  ),
  case("haul effect", "haul_weights.csv", columns, expect("cases", haul_effect(hauls), rtol = 1e-4))
))
