"""The option panel: the paper's selection of quotes, forwards, and panels from a surface."""
