"""What we add to the paper, with one module for each subject."""
