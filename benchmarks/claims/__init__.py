"""The claims of Vovk's "Conformal e-prediction", each tried with the product's own code."""
