"""The maths: arrays in, arrays out.

Arrays of scores and e-values have the axes folds × rows × labels, or the last two of them.
"""
