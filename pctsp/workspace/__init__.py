"""What one visitor of the dashboard has open."""
