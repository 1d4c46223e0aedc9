"""Times spinbound beside its peers, checks that they agree, and prints the ratios as Markdown."""
