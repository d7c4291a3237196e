"""Branch-and-cut, relax-and-fix, guided diving and the compact models of the PCTSP."""
