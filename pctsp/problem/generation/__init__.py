"""Random instances, and rules that give prizes to an instance."""
