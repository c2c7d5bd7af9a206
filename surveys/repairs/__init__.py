"""The rules that put right what a table says, each of which records a decision."""
