"""Glossaries and dictionaries: words with their translations, as other tools store them."""
