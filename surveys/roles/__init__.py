"""Guesses at what each column means, from its header and its cells."""
