"""One set of checks for a daily series or a set of quotes, whichever way they came in."""
