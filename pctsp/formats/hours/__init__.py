"""Times of day, breaks and opening hours as people write them, and the windows that follow from them."""
