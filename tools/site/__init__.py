"""The settings, styles and page changes that make the site."""
