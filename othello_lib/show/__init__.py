"""What a learner sees: the board, pictures, plots and tables."""
