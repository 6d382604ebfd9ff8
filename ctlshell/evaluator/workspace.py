"""The variables of the prompt or of one function call."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ctlshell.values.types import Value

if TYPE_CHECKING:
    from ctlshell.evaluator.functions import UserFunction

Variables = dict[str, Value]


class SharedVariable:
    """A global, a persistent, or a variable that a nested function shares with its parent.

    Calls nest, so the value can live in one dict at a time: that of the innermost workspace that
    uses it. Compiled code then treats it like any other variable, and writes need no copy.
    """

    __slots__ = ("holder", "name")

    def __init__(self, name: str, holder: Variables) -> None:
        self.name = name
        self.holder = holder

    def move_to(self, holder: Variables) -> Variables:
        """Hand the value over, and return the dict that had it."""
        previous, self.holder = self.holder, holder
        if self.name in previous:
            holder[self.name] = previous.pop(self.name)
        return previous


class Workspace:
    """`variables` serves as the globals of the compiled code."""

    __slots__ = ("_loans", "enclosing", "function", "nargin", "nargout", "shared", "variables")

    def __init__(
        self,
        variables: Variables,
        function: UserFunction | None = None,
        nargin: int = 0,
        nargout: int = 0,
        enclosing: Workspace | None = None,
    ) -> None:
        self.variables = variables
        self.function = function
        self.nargin = nargin
        self.nargout = nargout
        self.enclosing = enclosing  # of a nested function, the call of its parent
        self.shared: dict[str, SharedVariable] = {}
        self._loans: dict[str, Variables] = {}

    def names(self) -> list[str]:
        # Python's warnings machinery may leave a dunder entry in any globals.
        return sorted(name for name in self.variables if not name.startswith("_"))

    def borrow(self, variable: SharedVariable) -> None:
        if self.shared.get(variable.name) is not variable:
            if variable.name in self._loans:
                self.give_back(variable.name)
            self.shared[variable.name] = variable
            self._loans[variable.name] = variable.move_to(self.variables)

    def lend(self, name: str) -> SharedVariable:
        if name not in self.shared:
            self.shared[name] = SharedVariable(name, self.variables)
        return self.shared[name]

    def give_back(self, name: str) -> None:
        if name in self._loans:
            self.shared.pop(name).move_to(self._loans.pop(name))

    def give_all_back(self) -> None:
        for name, holder in self._loans.items():
            self.shared.pop(name).move_to(holder)
        self._loans.clear()

    def clear(self, name: str) -> None:
        """Remove a variable from this workspace. A global keeps its value elsewhere."""
        self.give_back(name)
        self.variables.pop(name, None)
