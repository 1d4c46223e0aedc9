"""The programs that we are timed against, one file for each."""
