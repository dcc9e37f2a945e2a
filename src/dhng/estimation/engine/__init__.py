"""The score filter, the likelihood, the optimiser and standard errors."""
