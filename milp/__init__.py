"""The PuLP linearisation and its back ends: arrays in, plans and bounds out. Private to `frp.solvers`."""

__all__: list[str] = []
