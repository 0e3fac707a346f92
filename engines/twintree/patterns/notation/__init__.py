"""The notations: formal patterns, one-line patterns, declarations and realisation rules."""
