"""Reading rows as a predictor needs them."""
