suppressMessages(library(survey))
source("recording.R")
set.seed(8)

# Three years with no dates. 2020 misses the fourth stratum, and the net spreads wider in the deeper strata.
hauls <- subset(expand.grid(tow = 1:7, stratum = 1:4, year = 2019:2021), year != 2020 | stratum != 4)
size <- nrow(hauls)
distance <- round(runif(size, 1, 2), 2)
count <- rnbinom(size, 1, mu = distance * c(30, 8, 2, 15)[hauls$stratum])
hauls <- saved(data.frame(
  haul = seq_len(size), year = hauls$year, stratum = hauls$stratum, area = c(300, 1200, 2500, 2000)[hauls$stratum],
  distance_nmi = distance, width_m = round(rnorm(size, 12 + 2 * hauls$stratum), 1),
  count, weight_kg = round(count * rlnorm(size, 0, 0.3), 2)
), "swept_hauls.csv")

# `swept` is in the unit of the strata's areas.
totals <- function(hauls, amount, swept) {
  hauls$density <- hauls[[amount]] / swept
  by_group(hauls, "year", function(rows) {
    weights <- rows$area / ave(rows$area, rows$stratum, FUN = length)
    total <- svytotal(~density, svydesign(~1, strata = ~stratum, weights = weights, data = rows))
    list(hauls = nrow(rows), total = coef(total), total_se = c(SE(total)), cv = c(cv(total)), area_share = sum(weights) / 6000)
  })
}

options <- list(year = "year", effort = "distance_nmi", stratum = "stratum", stratum_area = "area", replicas = 99)
shared <- subset(hauls, stratum != 4)
record("diurnal_total", list(
  case(
    "biomass, with each haul's width and areas in km2", "swept_hauls.csv",
    c(options, measure = "weight", width = "width_m", area_unit = "km2"),
    expect("index", totals(hauls, "weight_kg", hauls$distance_nmi * 1.852 * hauls$width_m / 1000), "year")
  ),
  case(
    "abundance in the shared strata, with one width in feet and areas in square miles", "swept_hauls.csv",
    c(options, width = 41, width_unit = "ft", area_unit = "nmi2", shared_strata = TRUE),
    expect("index", totals(shared, "count", shared$distance_nmi * 41 / 6076.11549), "year")
  )
))
