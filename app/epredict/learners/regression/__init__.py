"""What regression adds to a learner: a scale for each row, and a knee."""
