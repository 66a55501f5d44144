"""One bootstrap engine: a replicate is a vector of weights."""
