"""Online sessions: numbered predictions, the labels that follow, and figures that watch them.

Every write runs one way. A `Session` is resumed from its log, `work_out` applies one function of
`changes` to it, and the log's owner stores the `Writes` that result.
"""
