"""Pattern-based translation (Takeda 1996)."""
