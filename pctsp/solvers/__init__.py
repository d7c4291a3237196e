"""The solvers, one folder a family, and what they all share: the normal form, the run and the kernel compiler."""
