"""What turns scores into e-values: a calibration set for each fold, or one bag."""
