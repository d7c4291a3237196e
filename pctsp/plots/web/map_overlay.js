// Draws a map's numbers and names.
