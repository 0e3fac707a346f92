"""The Tests page, and the verdict on an edit."""
