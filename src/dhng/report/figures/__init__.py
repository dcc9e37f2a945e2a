"""One module per figure. Each draws from the frames of dhng.study."""
