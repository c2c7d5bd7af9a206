"""What a survey holds, at a glance: its hauls, species, lengths and ages."""
