"""HiGHS, which solves the linear programs outside SCIP's trees."""

from typing import Any

import highspy
from scipy import sparse

from pctsp.problem.arrays import Floats


def new_highs(**options: object) -> Any:
    lp = highspy.Highs()
    for name, value in ({"output_flag": False} | options).items():
        lp.setOptionValue(name, value)
    return lp


def add_rows(lp: Any, matrix: sparse.csr_array, least: Floats, most: Floats) -> None:
    lp.addRows(len(least), least, most, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)


def is_optimal(lp: Any) -> bool:
    return bool(lp.getModelStatus() == highspy.HighsModelStatus.kOptimal)
