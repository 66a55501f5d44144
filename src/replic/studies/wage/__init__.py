"""Zero-inflated wage changes (Cardot and Musolesi, sections 2 to 5.1)."""
