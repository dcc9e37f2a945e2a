"""One module for each figure, so that a change to one redraws no other. Each has a function `draw`."""
