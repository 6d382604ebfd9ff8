"""The text of a kernel, line by line. For A*x + u, with two states, it is:

    def kernel(p0, p1, p2):
        try:
            if not (p0 is c0 or type(p0) is c1 and ...): return miss(p0, p1, p2)
            ...
            t0 = p0.dot(p1)
            t1, t2 = unpack(t0.tobytes())
            t3 = t1 + p2
            t4 = t2 + p2
            t5 = empty((2, 1))
            pack(t5, 0, t3, t4)
            return (t5,)
        except Exception:
            return miss(p0, p1, p2)

A kernel has no effects, so it may give up at any line. Its text holds only names and sizes of our
own: even the user's numbers reach it as named constants.
"""

import struct
from collections.abc import Callable
from typing import Any

import numpy as np

from ctlshell.values.classes import DOUBLE
from ctlshell.values.types import Array, Value

FEW_ENTRIES = 36  # up to here, moving floats one by one is quicker than numpy
_MANY_ENTRIES = 1024  # from here on, numpy's own work hides ours


def is_packable(sample: Value, most: int = FEW_ENTRIES) -> bool:
    """Small, and laid out as packed entries would be: a product's rounding depends on that."""
    return type(sample) is float or (sample.size <= most and sample.flags.c_contiguous)


class Unsuited(Exception):
    """The formula, with these values, is no case for a kernel."""


class Term:
    """A value in a kernel: a name for the whole, or an array of names for its entries, or both."""

    def __init__(
        self,
        sample: Value,
        name: str = "",
        entries: Array | None = None,
        *,
        is_checked: bool = True,
        is_constant: bool = False,
        is_view: bool = False,
    ) -> None:
        self.sample = sample  # what it is while the kernel is written
        self.name = name
        self.entries = entries
        self.is_checked = is_checked  # to have the class and size of the sample
        self.is_constant = is_constant
        self.is_view = is_view  # of a part of an array, so the whole is a copy of it

    @property
    def is_matrix(self) -> bool:
        """Of real doubles, and not empty."""
        sample = self.sample
        return (
            type(sample) is np.ndarray
            and sample.dtype is DOUBLE
            and sample.ndim == 2
            and sample.size > 0
        )

    @property
    def is_real(self) -> bool:
        return type(self.sample) is float or self.is_matrix


class Writer:
    def __init__(self, miss: Callable[..., None]) -> None:
        self._constants: dict[str, Any] = {"miss": miss}
        self._names: dict[int, str] = {}  # of the constants, by id
        self._parameters: list[str] = []
        self._lines: list[str] = []
        self._locals = 0

    def parameter(self, sample: Value) -> Term:
        self._parameters.append(f"p{len(self._parameters)}")
        return Term(sample, self._parameters[-1], is_checked=False)

    def refer(self, anything: object) -> str:
        name = self._names.setdefault(id(anything), f"c{len(self._names)}")
        self._constants[name] = anything
        return name

    def constant(self, value: Value) -> Term:
        return Term(value, self.refer(value), is_constant=True)

    def let(self, code: str) -> str:
        name = self._new_local()
        self._lines.append(f"{name} = {code}")
        return name

    def _new_local(self) -> str:
        self._locals += 1
        return f"t{self._locals}"

    def require(self, test: str) -> None:
        line = f"if not ({test}): return miss({', '.join(self._parameters)})"
        if line not in self._lines:
            self._lines.append(line)

    def type_test(self, term: Term) -> str:
        test = f"type({term.name}) is {self.refer(type(term.sample))}"
        if type(term.sample) is np.ndarray:
            test += f" and {term.name}.dtype is {self.refer(term.sample.dtype)}"
        return test

    def check(self, term: Term) -> Term:
        """Let only a number or array of the sample's class and size get further."""
        sample = term.sample
        is_array = type(sample) is np.ndarray and sample.size < _MANY_ENTRIES
        if not is_array and type(sample) not in (float, bool, complex):
            raise Unsuited
        if not term.is_checked:
            test = self.type_test(term)
            if is_array:
                test += f" and {term.name}.shape == {sample.shape}"
            if is_array and term.name in self._parameters and sample.base is None:
                test = f"{term.name} is {self.refer(sample)} or {test}"  # a loop's fixed matrices
            self.require(test)
            term.is_checked = True
        return term

    def call(self, function: Callable[..., Value], *terms: Term) -> Term:
        """Of a function without effects. The caller has made sure of the arguments' classes."""
        sample = function(*(term.sample for term in terms))
        if sample is None:
            raise Unsuited
        if all(term.is_constant for term in terms):
            return self.constant(sample)
        name = self.let(f"{self.refer(function)}({', '.join(map(self.whole, terms))})")
        return Term(sample, name, is_checked=False)

    def whole(self, term: Term) -> str:
        if term.is_view:
            term.name, term.is_view = self.let(f"{term.name}.copy()"), False
        elif not term.name:
            assert term.entries is not None
            pack = self.refer(struct.Struct(f"{term.entries.size}d").pack_into)
            term.name = self.let(f"{self.refer(np.empty)}({term.entries.shape})")
            self._lines.append(f"{pack}({term.name}, 0, {', '.join(term.entries.flat)})")
        return term.name

    def entries(self, term: Term) -> Array:
        """The names of a real term's entries, in its shape."""
        if term.entries is None:
            sample = self.check(term).sample
            if type(sample) is float:
                names = [term.name]
            elif term.is_constant:
                names = [self.refer(entry) for entry in sample.ravel().tolist()]
            else:
                names = [self._new_local() for _ in range(sample.size)]
                unpack = self.refer(struct.Struct(f"{sample.size}d").unpack)
                self._lines.append(f"{', '.join(names)}, = {unpack}({term.name}.tobytes())")
            term.entries = np.array(names, object).reshape(np.shape(sample) or (1, 1))
        return term.entries

    def from_entries(self, sample: Value, entries: Array) -> Term:
        if type(sample) is float:
            return Term(sample, entries.item())
        return Term(sample, entries=entries.reshape(sample.shape))

    def finish(self, result: Term) -> Callable[..., tuple[Value] | None]:
        value = self.whole(result)
        parameters = ", ".join(self._parameters)
        lines = [
            f"def kernel({parameters}):",
            "  try:",
            *(f"    {line}" for line in (*self._lines, f"return ({value},)")),
            "  except Exception:",
            f"    return miss({parameters})",
        ]
        exec(compile("\n".join(lines), "<kernel>", "exec"), self._constants)
        return self._constants["kernel"]
