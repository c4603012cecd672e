"""What is drawn on tiles, and how they take their colours from a photograph."""
