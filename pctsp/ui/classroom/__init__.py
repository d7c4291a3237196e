"""The Class page, the Share button, and the light pages that students' phones open."""
