"""The one way to fit: plan, prepare, fit each fold, assemble."""
