# A plain loop over the species of the Aleutian survey, as a biologist would write it.
# Usage: Rscript summary.R aleutians.rds species.csv
paths <- commandArgs(TRUE)
survey <- readRDS(paths[1])
hauls <- merge(survey$haul, survey$cruise[c("CRUISEJOIN", "YEAR")])
hauls$swept <- hauls$DISTANCE_FISHED * hauls$NET_WIDTH / 1000
area <- setNames(survey$stratum$STRATUM_AREA, survey$stratum$STRATUM)
catches <- merge(survey$catch, hauls[c("HAULJOIN", "YEAR")])
names_of <- with(survey$species, setNames(ifelse(is.na(COMMON_NAME), SPECIES_NAME, COMMON_NAME), SPECIES_CODE))

biomass <- function(year) {
  own <- area[names(means <- tapply(year$density, year$STRATUM, mean))]
  variances <- tapply(year$density, year$STRATUM, function(x) var(x) / length(x))
  total <- sum(own * means)
  c(total = total, cv = sqrt(sum(own^2 * variances, na.rm = TRUE)) / total)
}
or_missing <- function(values, count) tryCatch(unname(values), error = function(e) rep(NA, count))

rows <- list()
for (code in names(which(table(catches$SPECIES_CODE) >= 20))) {
  caught <- catches[catches$SPECIES_CODE == code, ]
  weight <- caught$WEIGHT[match(hauls$HAULJOIN, caught$HAULJOIN)]
  hauls$density <- ifelse(is.na(weight), 0, weight) / hauls$swept
  index <- sapply(split(hauls, hauls$YEAR), biomass)
  counted <- caught[which(caught$NUMBER_FISH > 0 & caught$WEIGHT > 0), ]
  fish <- survey$specimen[survey$specimen$SPECIES_CODE == code, ]
  trend <- or_missing(coef(lm(log(WEIGHT / NUMBER_FISH) ~ YEAR, counted))[2], 1)
  curve <- or_missing(coef(nls(LENGTH ~ SSasympOff(AGE, linf, log_k, t0), na.omit(fish[c("AGE", "LENGTH")]))), 3)
  line <- or_missing(coef(lm(log(WEIGHT) ~ log(LENGTH), fish[which(fish$WEIGHT > 0), ])), 2)
  rows[[code]] <- data.frame(
    species = names_of[[code]], t(index[, ncol(index)]),
    mean_weight = sum(counted$WEIGHT) / sum(counted$NUMBER_FISH), trend,
    linf = curve[1], k = exp(curve[2]), a = exp(line[1]), b = line[2]
  )
}
write.csv(do.call(rbind, rows), paths[2], row.names = FALSE)
