"""Daily series in their publishers' layouts, and what each one is."""
