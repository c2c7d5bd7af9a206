suppressMessages(library(survey))
source("recording.R")
set.seed(5)

# Two years of nine days, on each of which two ships make four hauls. Times are solar.
hauls <- expand.grid(tow = 1:4, vessel = c("A", "B"), day = 1:9, year = 2019:2020)
minute <- sample(0:1439, 144)
stratum <- (hauls$day + 2) %/% 3
logistic <- function(t) plogis(2 * (pmin(t, 24 - t) - 6)) - plogis(12)
distance <- round(runif(144, 1, 2), 2)
expected <- distance * c(8, 2, 1)[stratum] * as.integer(hauls$vessel) * 3^logistic(minute / 60)
hauls <- saved(data.frame(
  year = hauls$year, vessel = hauls$vessel, stratum, area = c(300, 1200, 2500)[stratum],
  date = sprintf("%d-03-%02d", hauls$year, hauls$day), time = sprintf("%02d:%02d", minute %/% 60, minute %% 60),
  distance, count = rnbinom(144, 3, mu = expected)
), "stratified_hauls.csv")
hauls$g <- logistic(minute / 60)

# A level for each ship's day gives the same D as conditioning on that day's total.
poisson_d <- function(rows) {
  fit <- glm(count ~ g + paste(date, vessel), poisson, rows, offset = log(distance), control = list(epsilon = 1e-12))
  coef(fit)[["g"]]
}
d <- poisson_d(hauls)

index <- by_group(hauls, "year", function(rows) {
  rows$rate <- rows$count / rows$distance
  design <- svydesign(~1, strata = ~stratum, weights = rows$area / ave(rows$area, rows$stratum, FUN = length), data = rows)
  unadjusted <- svymean(~rate, design)
  list(
    hauls = nrow(rows), unadjusted = coef(unadjusted), unadjusted_se = c(SE(unadjusted)),
    adjusted = coef(svymean(~ I(rate * exp(-d * g)), design))
  )
})

options <- list(
  count = "count", date = "date", time = "time", clock = "solar", effort = "distance", within = "vessel", beta = 6,
  stratum = "stratum", stratum_area = "area", pooled = TRUE, replicas = 99
)
record("diurnal_design", list(
  case(
    "catch ratio within ships, and the stratified index", "stratified_hauls.csv", options,
    expect("curve", list(catch_ratio = exp(-d * logistic(0)))),
    expect("index", index, "year")
  )
))
