"""The formats that hold the exact tiling, and the reader of those that can be opened again."""
