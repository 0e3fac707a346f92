"""Fits a pattern grammar's weights to sentence pairs."""
