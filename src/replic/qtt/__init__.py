"""Quantile treatment effects on the treated under staggered adoption."""
