"""The account of how a file was read, and the means to correct it."""
