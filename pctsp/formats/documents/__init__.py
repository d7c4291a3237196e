"""JSON and XML from other programs: routing services, VROOM, GeoJSON, GPX, KML and orienteering courses."""
