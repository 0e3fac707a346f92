"""Word forms to lemmas and features, and back."""
