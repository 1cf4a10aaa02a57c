"""Mathematics as text.

Reading:  characters, pictures → tokens → statements → spelling → expressions, brackets → tree
Meaning:  tree → interpreter (scalars, elementary, grids) → formula → reading
Writing:  numerals, typeset → tree → writing, styles
"""

from .problems import Unreadable
from .reading import read
from .writing import differential_equation, latex, mathml, plain

__all__ = ["Unreadable", "differential_equation", "latex", "mathml", "plain", "read"]
