"""Shake-and-Bake translation (Beaven 1992)."""
