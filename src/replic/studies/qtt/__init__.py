"""Distributional difference-in-differences with many periods (Ciaccio), and the minimum wage application."""
