"""The version of the package, which every notebook entry records."""

__version__ = "0.1.0"
