"""From what a reader found to an instance, by rules that are the same for every format."""
