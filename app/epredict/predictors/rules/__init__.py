"""The ways to turn evidence into an answer: `sets` and intervals, and the `selection` of rows."""
