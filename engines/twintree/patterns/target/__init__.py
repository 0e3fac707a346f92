"""From a derivation to target words and trees."""
