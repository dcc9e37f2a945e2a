"""The vendors of data, each with its layouts and its quirks."""
