"""The score filter, the likelihood, the optimiser, standard errors and the fitted model."""
