"""Additive models from a formula with s() and te() terms."""
