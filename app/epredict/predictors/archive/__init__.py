"""A predictor as one file, which may come from anywhere and so is never trusted."""
