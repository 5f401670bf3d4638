"""Baselines written by hand for one model each.

A module's `evaluate` gives results by strategy, then cost or effect, then draw. It leaves the cycles to a loop that is
written twice: `in_numpy` over a block of draws, and `in_numba` over one draw at a time.
"""
