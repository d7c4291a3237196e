"""The linear relaxation with its pricing and cuts, the search tree, and the interfaces to SCIP and HiGHS."""
