"""Branch-and-price for several days: a linear program chooses among days, which the labelling finds."""
