"""The version of the package, which every notebook entry records."""

__version__ = "0.3.0"
