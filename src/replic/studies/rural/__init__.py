"""French rural policies: the additive mixture model (Cardot and Musolesi, 2020) and its parametric form."""
