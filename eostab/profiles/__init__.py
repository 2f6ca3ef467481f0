"""Users' files of points, such as stellar models."""
