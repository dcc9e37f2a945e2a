"""From vendors' option files to the paper's daily panel."""
