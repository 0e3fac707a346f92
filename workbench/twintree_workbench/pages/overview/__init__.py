"""The tabs that show a grammar whole: its categories, and random sentences."""
