"""The routing engines: Valhalla in this process, and the clients of servers that the user names."""
