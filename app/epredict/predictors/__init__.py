"""A fitted e-predictor: tables, learners and the maths put together."""
