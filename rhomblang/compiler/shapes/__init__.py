"""The statements that several ways to write a rule share: edges, tiles, finishes and mirror images."""
