"""Online sessions: a predictor that learns from true labels, and the figures that watch it."""
