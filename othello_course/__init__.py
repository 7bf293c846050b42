"""All that stands on `othello_lib`: the papers, studies, exercises and tools for a class."""
