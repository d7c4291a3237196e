"""Reading and writing instances and tours, one module a file format."""
