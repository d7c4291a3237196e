"""One msgspec Struct for each kind of cell. It is the schema of the stored body, and does what differs by kind."""
