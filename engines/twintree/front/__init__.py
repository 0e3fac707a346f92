"""The library's front: opening a grammar and translating with it."""
