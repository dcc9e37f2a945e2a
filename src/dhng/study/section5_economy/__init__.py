"""Section 5, on eta and the economy: the series of eta, and the regressions of Tables 6 and S.5."""
