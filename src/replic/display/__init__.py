"""How results look: the result base class, number formats and the figure theme."""
