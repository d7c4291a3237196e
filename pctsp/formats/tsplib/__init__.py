"""TSPLIB files and their relatives: TSP, ATSP, CVRP, OPLib, and our PCTSP and TSPPP sections."""
