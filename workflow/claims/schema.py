"""The format of config/claims.yaml."""

from collections.abc import Collection
from typing import Any, Self

from pydantic import Field, model_validator

from workflow import ROOT
from workflow.figures.gallery import TABLES
from workflow.schemas.strict import Strict, load
from workflow.schemas.values import Names

CLAIMS_FILE = ROOT / "config" / "claims.yaml"
REFERENCE = ROOT / "results" / "reference"


class Claim(Strict):
    figure: int | None = None
    paper: str
    ours: bool = False  # the paper does not make it
    table: str
    networks: Names = Field((), alias="network")  # any one of them will do
    rows: str | None = None
    statistic: str
    arguments: dict[str, Any] | None = None
    at_least: float | None = None
    at_most: float | None = None

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if self.at_least is None and self.at_most is None:
            raise ValueError("give at_least, at_most or both")
        if self.table not in TABLES:
            raise ValueError(f"table must be one of {', '.join(TABLES)}")
        return self

    def holds(self, value: float) -> bool:
        above = self.at_least is None or value >= self.at_least
        return above and (self.at_most is None or value <= self.at_most)

    def is_settled(self, low: float, high: float) -> bool:
        """Whether every value in an interval would give the same status."""
        if self.holds(low) and self.holds(high):
            return True
        short = self.at_least is not None and high < self.at_least
        return short or (self.at_most is not None and low > self.at_most)

    @property
    def criterion(self) -> str:
        if self.at_most is None:
            return f"≥ {self.at_least:g}"
        if self.at_least is None:
            return f"≤ {self.at_most:g}"
        return f"{self.at_least:g} to {self.at_most:g}"


class Allowance(Strict):
    absolute: float = 0
    relative: float = 0


class DriftTable(Strict):
    by: list[str]
    columns: dict[str, Allowance]


class Drift(Strict):
    standard_errors: float
    tables: dict[str, DriftTable]


class Claims(Strict):
    claims: dict[str, Claim]
    drift: Drift

    def about(self, tables: Collection[str]) -> Self:
        """The part that concerns these tables; the whole if none is named."""
        if not tables:
            return self
        claims = {name: claim for name, claim in self.claims.items() if claim.table in tables}
        rules = {name: rule for name, rule in self.drift.tables.items() if name in tables}
        drift = self.drift.model_copy(update={"tables": rules})
        return self.model_copy(update={"claims": claims, "drift": drift})


def load_claims() -> Claims:
    return load(CLAIMS_FILE, Claims)
