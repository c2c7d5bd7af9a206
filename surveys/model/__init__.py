"""The typed survey: its hauls, catches, specimens and species, each built once and on first use."""
