"""Sentences, tokens, protected spans, markup and typography."""
