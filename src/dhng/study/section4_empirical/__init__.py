"""Section 4, the empirical analysis: Tables 2 to 5 and S.1 to S.4, and Figures 5 to 7, S.1 and S.2."""
