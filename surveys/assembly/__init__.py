"""Several tables as one survey: what each holds, how they join, and which each analysis uses."""
