"""Synchronous vector grammars with dominance links (Rambow and Satta)."""
