"""What each analysis selects from the typed survey."""
