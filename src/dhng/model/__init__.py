"""Parameters, the GARCH model under P, the pricing kernel and the process for log eta."""
