"""What a cell shows, on the page and in every export alike."""
