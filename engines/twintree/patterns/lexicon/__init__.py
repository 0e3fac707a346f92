"""Lexicon entries, their index, and the scan that finds them in a sentence."""
