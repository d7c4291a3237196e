"""The card of a stop on the answer's map, and the sliders whose answers are solved ahead."""
