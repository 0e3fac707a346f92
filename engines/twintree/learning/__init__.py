"""Learning from sentence pairs and corrections."""
