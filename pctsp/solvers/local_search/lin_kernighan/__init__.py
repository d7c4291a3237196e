"""Lin-Kernighan chains that also add and drop nodes."""
