"""Why a tour leaves a node out. The exports need that too, so it is computed in the problem layer."""

from pctsp.problem.skipped import why_skipped

__all__ = ["why_skipped"]
