"""The classic designs of policy evaluation, for means and for whole distributions."""
