"""The public tables, verdicts and checks, worded from what the steps found."""
