"""Benchmark files that only their layout identifies: Chaves, QAPLIB, Tsiligirides and Chao, Solomon, TSPTW, OPTW."""
