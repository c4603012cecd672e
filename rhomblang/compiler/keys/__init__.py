"""The table of keys, and what reads and prints the value of each."""
