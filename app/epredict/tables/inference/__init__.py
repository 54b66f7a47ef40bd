"""Deciding each column's type, and whether it is a default feature."""
