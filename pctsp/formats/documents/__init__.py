"""JSON and XML from other programs: routing services, GeoJSON, GPX and KML."""
