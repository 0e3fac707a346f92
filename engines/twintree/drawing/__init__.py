"""Derivations as pictures: one geometry, for the screen and for every export."""
