"""What the Snakefile needs while it is read: the survey of the data, the digests of code, and guards."""
