"""Data in and out: the catalog, readers, formulas and panel checks."""
