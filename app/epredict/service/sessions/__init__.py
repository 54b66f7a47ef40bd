"""Online sessions: an audit record of predictions and of the labels that follow them.

A write runs one way. `commands` reads the request, `transaction` resumes the session and calls one
function of `changes` on it, and then stores what that gives.
"""
