"""What all tables of the config file share."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationInfo,
    model_validator,
)

from crankwatch.config.hints import cure_for


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(f"should be a number, not {str(value).lower()}")
    return value


def _from_config_folder(path: Path, info: ValidationInfo) -> Path:
    # In double quotes, the \n of C:\new is a line break.
    if min(str(path)) < " ":
        raise ValueError("holds a control character; put a Windows path in single quotes")
    folder: Path = (info.context or {}).get("folder", Path.cwd())
    return folder / path.expanduser()


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


def fold(value: object) -> object:
    """Lets a choice be typed in any letter case, with stray spaces."""
    return value.strip().lower() if isinstance(value, str) else value


Number = Annotated[float, BeforeValidator(_not_a_flag)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Count = Annotated[int, BeforeValidator(_not_a_flag), Field(ge=1)]
ConfigPath = Annotated[Path, AfterValidator(_from_config_folder)]
Label = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=100), BeforeValidator(_as_text)
]
"""Text that is only shown. A serial number may be typed without quotes."""
Folded = BeforeValidator(fold)


class Table(BaseModel):
    """A frozen table in which an unknown key is an error that suggests the right one."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, hide_input_in_errors=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any, info: ValidationInfo) -> Any:
        if isinstance(data, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            # Two tables of one name are to be joined, so neither is called one too many.
            given = [key for key, value in data.items() if not isinstance(value, dict)]
            for key in data:
                if key not in known:
                    cure = cure_for(str(key), known, given, (info.context or {}).get("homes", {}))
                    raise ValueError(f"unknown key {key!r}; {cure}")
        return data
