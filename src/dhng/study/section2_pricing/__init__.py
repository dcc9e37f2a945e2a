"""Section 2, the pricing of derivatives: the accuracy of the formula in Table 1 and Figures 3 and 4."""
