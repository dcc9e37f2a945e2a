"""Fitting the model: `api` takes a user's data to the `engine`, and returns one of the `results`."""
