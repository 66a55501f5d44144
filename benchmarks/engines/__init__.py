"""A module per engine. Its ``cases(scale, folder)`` checks that both sides agree, and yields what to time."""
