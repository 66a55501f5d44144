"""A user's own study, described by a YAML file."""
