"""The dhng command: argument parsing and messages."""
