"""Tours as files: the itinerary with its exports, and reading a tour back."""
