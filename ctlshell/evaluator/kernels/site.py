"""The place in compiled code where a kernel may stand in for a formula."""

from collections.abc import Sequence
from typing import Any

from ctlshell.syntax import tree
from ctlshell.values.types import Value

Input = str | int  # a name, or the id of a part of the formula that is worked out beforehand

# The misses before each try at a kernel, and then before giving up. A try costs about as much as
# 200 calls gain.
PATIENCE = (200, 800, 3200, 12800)


class Site:
    """Keeps under `key` a function of the `inputs`, or None once no kernel has served.

    The function returns the formula's value in a tuple, or None to leave it to the general code.
    """

    def __init__(
        self,
        formula: tree.Expression,
        inputs: Sequence[Input],
        environment: dict[str, Any],
        key: str,
    ) -> None:
        self._formula, self._inputs = formula, inputs
        self._environment, self._key = environment, key
        self._misses_left, *self._patience = PATIENCE
        self._was_unsuited = False
        environment[key] = self.miss

    def miss(self, *values: Value) -> None:
        self._misses_left -= 1
        if self._misses_left:
            return
        if not self._patience:
            self._environment[self._key] = None
            return
        self._misses_left = self._patience.pop(0)
        from ctlshell.evaluator.kernels.translation import write_kernel

        kernel = write_kernel(self._formula, self._inputs, values, self.miss)
        # The first unsuited values may have been the odd ones.
        self._environment[self._key] = kernel or (None if self._was_unsuited else self.miss)
        self._was_unsuited = not kernel
