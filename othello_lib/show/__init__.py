"""What a learner sees: the board, pictures, progress bars and a learning curve."""
