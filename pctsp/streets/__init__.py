"""Real streets: extracts of OpenStreetMap, the engines that route on them, and the search for addresses."""
