"""What visitors of one server hand to each other: shared copies, and challenges with their leaderboards."""
