"""The claims that the paper's conclusions rest on, and how a run judges them."""
