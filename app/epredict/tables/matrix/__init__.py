"""Rows and tables as floats, read with a predictor's column types."""
