"""Numbers that users may set by name: a rule's control parameters and a model's assumptions."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Annotated, Any, Self, get_args, get_origin

from hake.core.errors import choose
from hake.core.settings import Many, Range, Settings, checked

Amount = Annotated[float, Range(0)]
Amounts = Annotated[tuple[Amount, ...], Many(",")]


@dataclass(frozen=True, kw_only=True)
class Controlled(Settings):
    """Settings that are checked however they are built. The marked fields can be set by name."""

    NOUN = "parameter"

    def __post_init__(self) -> None:
        for name, value in self.parameters.items():
            kind = self.annotations()[name]
            object.__setattr__(self, name, checked(name, kind, value, self.NOUN))

    @property
    def parameters(self) -> dict[str, Any]:
        """The control parameters, by name."""
        kinds = self.annotations().items()
        return {name: getattr(self, name) for name, kind in kinds if get_origin(kind) is Annotated}

    def set(self, **parameters: Any) -> Self:
        """A copy with some control parameters changed."""
        return replace(
            self, **{choose(self.NOUN, k, self.parameters): v for k, v in parameters.items()}
        )

    def limits(self, name: str) -> tuple[float, float]:
        """The range that a control parameter, or each of its numbers, may take."""
        kind, mark = get_args(self.annotations()[name])
        if isinstance(mark, Many):
            _, mark = get_args(get_args(kind)[0])
        return mark.low, mark.high

    def changes(self) -> Mapping[str, Any]:
        """The control parameters that differ from their defaults."""
        defaults = {entry.name: entry.default for entry in fields(self)}
        return {name: value for name, value in self.parameters.items() if value != defaults[name]}
