"""Online sessions: an audit record of predictions and of the labels that follow them."""
