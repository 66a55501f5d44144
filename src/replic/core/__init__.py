"""Numerics shared by the estimators: arrays in, arrays out."""
