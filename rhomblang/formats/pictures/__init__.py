"""The formats that hold a picture, and the painting that they share."""
