"""The dashboard: one folder for each page, one for what they share, and one for the server."""
