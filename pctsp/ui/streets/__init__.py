"""Real streets on the pages: their sources, the work in the background, addresses, and misplaced stops."""
