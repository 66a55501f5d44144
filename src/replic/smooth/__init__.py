"""Penalised regression splines with smoothness by REML: arrays in, arrays out."""
