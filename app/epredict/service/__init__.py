"""Use cases, and the background jobs that fit predictors."""
