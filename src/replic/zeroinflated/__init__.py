"""Regressions for outcomes that are exactly zero with positive probability."""
