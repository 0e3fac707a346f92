"""Synchronous tree-adjoining grammars (Harbusch and Poller)."""
