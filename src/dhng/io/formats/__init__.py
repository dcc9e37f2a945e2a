"""From bytes to a table: archives, text, binary formats, headers, numbers and dates."""
