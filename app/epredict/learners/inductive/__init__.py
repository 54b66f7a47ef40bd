"""Learners for split and cross predictors, one to a file."""
