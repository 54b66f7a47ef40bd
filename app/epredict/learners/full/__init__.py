"""Learners for full predictors, one to a file."""
