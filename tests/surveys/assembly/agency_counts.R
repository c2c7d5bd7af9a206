# Prints the counts that test_agencies.py expects. Run it from the project's root.
data <- "../shared/data"
path <- function(...) file.path(data, ...)
key <- function(table, columns) do.call(paste, table[columns])

# The hauls, the species' total catch, the hauls that caught it, and the sum of count x haul depth.
catches <- function(name, hauls, catch, by, count, depth) {
  at <- match(key(catch, by), key(hauls, by))
  n <- ifelse(is.na(at), NA, catch[[count]])
  cat(name, nrow(hauls), sum(n, na.rm = TRUE), length(unique(at[which(n > 0)])),
      format(sum(n * hauls[[depth]][at], na.rm = TRUE), digits = 12), "\n")
}
# The aged fish, and the sum of age x length.
ages <- function(name, age, length) {
  aged <- !is.na(age) & age >= 0 & !is.na(length)
  cat(name, sum(aged), format(sum(age[aged] * length[aged]), digits = 12), "\n")
}
# Each measured row raised to its catch: the number caught under a length, and the mean age of the aged
# fish, each weighted by the number caught over the number aged in its length class.
raised <- function(name, lengths, catch, by, count, under, aged, width) {
  total <- tapply(catch[[count]], key(catch, by), sum)[key(lengths, by)]
  each <- total / ave(lengths$n, key(lengths, by), FUN = sum)
  small <- sum((lengths$n * each)[lengths$fished & lengths$length < under], na.rm = TRUE)
  class <- function(table) as.character(floor(table$length / width + 1e-9))
  caught <- tapply((lengths$n * pmax(each, 1, na.rm = TRUE))[lengths$sampled], class(lengths)[lengths$sampled], sum)
  weight <- pmax(caught[class(aged)] / table(class(aged))[class(aged)], 1, na.rm = TRUE)
  cat(name, format(c(small, weighted.mean(aged$age, weight)), digits = 12), "\n")
}

sets <- subset(read.csv(path("hauls/scotian-sets.csv")), TYPE == 1)
catch <- read.csv(path("hauls/scotian-catch.csv"))
catches("scotian", sets, catch[catch$SPEC == 11, ], c("MISSION", "SETNO"), "TOTNO", "DEPTH")

x <- readRDS(path("agencies/aleutians.rds"))
# The agency does not use the hauls of haul_other.
for (name in c("catch", "raw_length", "specimen")) x[[name]] <- subset(x[[name]], !HAULJOIN %in% x$haul_other$HAULJOIN)
catches("aleutians", x$haul, x$catch[x$catch$SPECIES_CODE == 21720, ], "HAULJOIN", "NUMBER_FISH", "BOTTOM_DEPTH")
with(x$specimen[x$specimen$SPECIES_CODE == 21720, ], ages("aleutians", AGE, LENGTH))
cod <- lapply(x[c("raw_length", "catch", "specimen")], function(t) t[t$SPECIES_CODE == 21720, ])
lengths <- transform(cod$raw_length, n = FREQUENCY, length = LENGTH, fished = HAULJOIN %in% x$haul$HAULJOIN,
                     sampled = CRUISE %in% cod$specimen$CRUISE)
aged <- na.omit(with(cod$specimen, data.frame(age = AGE, length = LENGTH)))
raised("aleutians", lengths, cod$catch, "HAULJOIN", "NUMBER_FISH", 450, aged, 50)

for (file in Sys.glob(path("agencies/medits-*.rda"))) load(file)
hake <- function(table) table[table$GENUS == "MERL" & table$SPECIES == "MER", ]
by <- c("YEAR", "MONTH", "DAY", "HAUL_NUMBER")
catches("medits", TA, hake(TB), by, "TOTAL_NUMBER_IN_THE_HAUL", "SHOOTING_DEPTH")
with(hake(TE), ages("medits", suppressWarnings(as.numeric(AGE)), LENGTH_CLASS))
lengths <- transform(hake(TC), n = NUMBER_OF_INDIVIDUALS_IN_THE_LENGTH_CLASS_AND_MATURITY_STAGE,
                     length = LENGTH_CLASS, fished = TRUE, sampled = YEAR %in% hake(TE)$YEAR)
aged <- with(hake(TE), data.frame(age = suppressWarnings(as.numeric(AGE)), length = LENGTH_CLASS))
raised("medits", lengths, hake(TB), by, "TOTAL_NUMBER_IN_THE_HAUL", 160, subset(aged, age >= 0), 50)

x <- lapply(get(load(path("agencies/barents-ecosystem.rda")))[[1]], function(t) structure(t, class = "data.frame"))
by <- c("missiontype", "startyear", "platform", "missionnumber", "serialnumber")
haddock <- x$catchsample[x$catchsample$commonname == "hyse", ]
catches("barents", x$fishstation, haddock, by, "catchcount", "bottomdepthstart")
by <- c(by, "catchsampleid")
fish <- merge(merge(haddock[by], x$individual), x$agedetermination, by = c(by, "specimenid"))
ages("barents", fish$age, fish$length)
all <- merge(haddock[by], x$individual)
lengths <- transform(all[!is.na(all$length), ], n = 1, fished = TRUE, sampled = TRUE)
raised("barents", lengths, haddock, by, "catchcount", 0.16, na.omit(fish[c("age", "length")]), 0.05)
