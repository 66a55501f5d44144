"""Each classic design, audited on the study that made it known."""
