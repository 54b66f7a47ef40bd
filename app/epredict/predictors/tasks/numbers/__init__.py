"""Regression: labels that are numbers."""
