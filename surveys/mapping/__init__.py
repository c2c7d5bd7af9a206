"""Guesses at which column plays each role in an analysis."""
