"""The paper's six networks."""

from fsspnet.model.topology import Topology

LINE = Topology((False,))
RING = Topology((True,))
ONE_WAY_RING = Topology((True,), one_way=True)
SQUARE = Topology((False, False))
TORUS = Topology((True, True))
ONE_WAY_TORUS = Topology((True, True), one_way=True)

TWO_WAY = [LINE, RING, SQUARE, TORUS]
ONE_WAY = [ONE_WAY_RING, ONE_WAY_TORUS]
ALL = TWO_WAY + ONE_WAY
NAMES = [str(shape) for shape in ALL]
