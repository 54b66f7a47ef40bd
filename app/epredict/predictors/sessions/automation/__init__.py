"""Sessions that decide: thresholds, audits, the pause, and the bound on wrong decisions."""
