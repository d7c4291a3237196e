"""Finds addresses and named places, in an extract or through a Nominatim server, and says how sure each match is."""

from pctsp.streets.addresses.geocoder import Address, Geocoder, Match
from pctsp.streets.addresses.opening import open_geocoder

__all__ = ["Address", "Geocoder", "Match", "open_geocoder"]
