"""The Learn page, and the tab that learns from one corrected sentence."""
