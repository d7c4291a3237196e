"""From what a caller passes to the checked data of an instance."""
