"""Outcome distributions, in the parameterisations of R's gamlss.dist."""
