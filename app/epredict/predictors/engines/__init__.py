"""What turns scores into e-values: a calibration set for each fold, one bag, or a linear fit."""
