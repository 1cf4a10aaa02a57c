"""Marking typed answers against the ssref reference.

>>> compare("1/(s+1) - 1/(s+2)", "1/(s^2 + 3*s + 2)").verdict
'correct'
"""

from .checking import check, compare
from .marks import Mark, Verdict, assert_correct

__all__ = ["Mark", "Verdict", "assert_correct", "check", "compare"]
