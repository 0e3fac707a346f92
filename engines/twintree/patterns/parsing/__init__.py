"""From tokens to a packed forest."""
