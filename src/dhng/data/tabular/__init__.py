"""The parts of dhng.data.tables: archives, text, binary formats, headers, numbers and dates."""
