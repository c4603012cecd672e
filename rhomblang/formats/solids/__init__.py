"""The formats that hold solids."""
