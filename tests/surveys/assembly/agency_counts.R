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

sets <- read.csv(path("hauls/scotian-sets.csv"))
catch <- read.csv(path("hauls/scotian-catch.csv"))
catches("scotian", sets, catch[catch$SPEC == 11, ], c("MISSION", "SETNO"), "TOTNO", "DEPTH")

x <- readRDS(path("agencies/aleutians.rds"))
catches("aleutians", x$haul, x$catch[x$catch$SPECIES_CODE == 21720, ], "HAULJOIN", "NUMBER_FISH", "BOTTOM_DEPTH")
with(x$specimen[x$specimen$SPECIES_CODE == 21720, ], ages("aleutians", AGE, LENGTH))

for (file in Sys.glob(path("agencies/medits-*.rda"))) load(file)
hake <- function(table) table[table$GENUS == "MERL" & table$SPECIES == "MER", ]
by <- c("YEAR", "MONTH", "DAY", "HAUL_NUMBER")
catches("medits", TA, hake(TB), by, "TOTAL_NUMBER_IN_THE_HAUL", "SHOOTING_DEPTH")
with(hake(TE), ages("medits", suppressWarnings(as.numeric(AGE)), LENGTH_CLASS))

x <- lapply(get(load(path("agencies/barents-ecosystem.rda")))[[1]], function(t) structure(t, class = "data.frame"))
by <- c("missiontype", "startyear", "platform", "missionnumber", "serialnumber")
haddock <- x$catchsample[x$catchsample$commonname == "hyse", ]
catches("barents", x$fishstation, haddock, by, "catchcount", "bottomdepthstart")
by <- c(by, "catchsampleid")
fish <- merge(merge(haddock[by], x$individual), x$agedetermination, by = c(by, "specimenid"))
ages("barents", fish$age, fish$length)
