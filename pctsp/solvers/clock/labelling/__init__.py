"""Labelling on walks with a growing memory (Righini and Salani; Baldacci, Mingozzi and Roberti)."""
