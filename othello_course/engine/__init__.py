"""The fast engine that reran the papers' methods. To the training loop it is one more method."""
