# Baselines for workloads/diurnal_design.py.

catch_ratio <- function(hauls) {
  when <- as.POSIXlt(hauls$when, format = "%Y-%m-%dT%H:%M:%S", tz = "UTC")
  hour <- when$hour + when$min / 60 + when$sec / 3600
  hauls <- data.frame(n = hauls$n, day = factor(format(when, "%F")), tau = pmin(hour, 24 - hour))
  function() summary(glm(n ~ plogis(2 * (tau - 7)) + day, quasipoisson, hauls))
}
