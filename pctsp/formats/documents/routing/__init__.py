"""The table responses of routing services: OSRM, OpenRouteService, Valhalla, GraphHopper and Google."""
