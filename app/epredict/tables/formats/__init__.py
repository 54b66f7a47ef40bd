"""Each file format, read to a grid of untyped cells."""
