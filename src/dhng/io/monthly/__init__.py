"""The monthly explanatory variables of Tables 6 and S.5."""
