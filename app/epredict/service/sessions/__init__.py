"""Sessions that are stored: reading requests, transactions, repeated requests and the audit record.

`commands` turns a request into an action of `predictors/sessions`, and `transaction` has it worked
out and stores the result.
"""
