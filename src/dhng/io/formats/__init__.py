"""The parts of dhng.io.formats.tables: archives, text, binary formats, headers, numbers and dates."""
