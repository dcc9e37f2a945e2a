"""Section 1 of the paper, the model: the pricing kernel in Figures 1 and 2."""
