"""The board in a real Jupyter server and a real Chromium."""
