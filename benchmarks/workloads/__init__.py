"""The timed work. Each module here has WORKLOADS, with its R code in `baselines/`, and may have a SCALING."""
