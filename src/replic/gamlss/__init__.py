"""Distributional regression: every parameter of the outcome's distribution has its own predictor."""
