"""Treatment effects beyond the mean in Progresa (Hohberg, Pütz and Kneib, 2020)."""
