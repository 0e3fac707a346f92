"""Shake-and-Bake translation: two unification categorial grammars and a bilingual lexicon."""
