"""Topological parsing (Penn and Haji-Abdolhosseini)."""
