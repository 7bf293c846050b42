"""The figures and tables of the lessons and of a study."""
