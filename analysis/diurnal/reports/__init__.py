"""Each step's record, worded as the public tables, verdicts and checks."""
