"""`bbcmode.fit`, and what comes of it."""

import dataclasses
import os
from pathlib import Path
from typing import Any

import numpy as np

from bbcmode.analysis.fitting import estimation, prediction, report_text
from bbcmode.analysis.fitting.clustering import clustering_charts, fit_clustering
from bbcmode.analysis.fitting.estimation import Report
from bbcmode.analysis.fitting.observations import Observations, read_observations
from bbcmode.analysis.fitting.options import FitOptions
from bbcmode.core import console
from bbcmode.core.errors import Error, OptionError
from bbcmode.core.object_inputs import TABLE_OBJECT, path_or_source
from bbcmode.core.source import Source, as_path
from bbcmode.files import spreadsheet
from bbcmode.files.model import POOLED, Model, house_type_indices, load_model, variable_role
from bbcmode.files.output import FIGURE_SUFFIXES, check_output, write_file
from bbcmode.files.tables.in_memory import InMemoryTable
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode.files.tables.table_reader import open_data, read_table
from bbcmode_engine.city.house_choice import INNER_KM
from bbcmode_engine.record import Floats

EXAMPLE_NAME = "london"
EXAMPLE_PATH = Path(__file__).with_name("london-households.csv")
_FEW_CLUSTERS = 30
FilePath = str | os.PathLike[str]


class Fit:
    """A fitted or scored model. Its attributes are the keys of `bbcmode fit --json`.

    Printed, it is its whole report. It can be given to `run` as its `model`.

    >>> fit("london").predict({"distance": [3, 20], "age": [100, 30]}).argmax(axis=1).tolist()
    [0, 3]
    """

    def __init__(self, model: Model, report: Report, inputs: list[Path]) -> None:
        self._model, self._report, self._inputs = model, report, inputs
        self.observations: float = report["observations"]
        self.rows_left_out: int = report["rows_left_out"]
        self.alternatives: list[str] = report["alternatives"]
        self.log_likelihood: float = report["log_likelihood"]
        self.rho2: float | None = report["rho2"]
        self.rho2_equal_shares: float = report["rho2_equal_shares"]
        self.coefficients: dict[str, dict[str, float]] | None = report["coefficients"]
        self.standard_errors: dict[str, dict[str, float]] | None = report["standard_errors"]
        self.success: dict[str, Any] = report["success"]
        self.subsets: list[dict[str, Any]] | None = report.get("subsets")
        self.split: dict[str, dict[str, Any]] | None = report.get("split")
        self.zones: dict[str, dict[str, Any]] | None = report.get("zones")
        self.clustering: dict[str, Any] | None = report.get("clustering")
        self.errors: str | None = report["errors"]
        self.clusters: int | None = report["clusters"]
        self.tally: dict[str, Any] = report["tally"]
        self.notes: list[str] = report["notes"]

    def as_dict(self) -> dict[str, Any]:
        """What `bbcmode fit --json` prints."""
        return dict(self._report)

    def predict(self, rows: Any) -> Floats:
        """A row of probabilities for each row, in the order of `alternatives`.

        `rows` is as for `fit`, or an array with a column for each variable. A row that lacks a
        value gives NaN.
        """
        if isinstance(rows, np.ndarray | list | tuple):
            rows = prediction.as_columns(rows, self._model)
        return prediction.probabilities(self._model, _table_of(rows, FitOptions()))

    def _as_model_file(self) -> tuple[str, bytes]:
        return ".json", self._model.encode()

    def save(
        self, path: FilePath, boundaries: FilePath | None = None, layer: str | None = None
    ) -> None:
        """Write the model as .json, the zones as .csv, or a figure as .png, .svg or .pdf.

        With `boundaries` that is the zones' maps, and without them the chart of `clustering`.
        """
        path = as_path(path)
        check_fit_output(
            path, bool(self.zones), bool(boundaries), bool(self.clustering), self._inputs
        )
        if path.suffix.lower() == ".json":
            write_file(path, self._model.encode())
        elif path.suffix.lower() == ".csv":
            write_file(path, encode_zones_csv(self))
        else:
            from bbcmode.analysis.fitting.zone_maps import zone_maps
            from bbcmode.drawing.plotting import charts_drawer, encode_figure

            if self.zones and boundaries:
                drawing = zone_maps(self.zones, self.alternatives, Path(boundaries), layer)
            else:
                drawing = charts_drawer(clustering_charts(self.clustering or {}))
            write_file(path, encode_figure(drawing, path))

    def __str__(self) -> str:
        return report_text.described(self._report)

    def __repr__(self) -> str:
        explained = "" if self.rho2 is None else f", ρ² {self.rho2:.3f}"
        variables = console.escape_control_codes(", ".join(self._model.variables))
        return f"<Fit on {variables:.60}: {self.observations:,.0f} observations{explained}>"

    def _repr_html_(self) -> str:
        return report_text.as_html(repr(self)[1:-1], self._report)


def encode_zones_csv(fitted: Fit) -> bytes:
    zones = fitted.zones or {}
    rows = ([zone, *row.values()] for zone, row in zones.items())
    return spreadsheet.encode_rows([["zone", *next(iter(zones.values()))], *rows])


def check_fit_output(
    path: Path, has_zones: bool, has_boundaries: bool, has_chart: bool, inputs: list[Path]
) -> None:
    check_output(path, (".json", ".csv", *FIGURE_SUFFIXES), inputs)
    if has_chart and not has_boundaries and path.suffix.lower() in FIGURE_SUFFIXES:
        return
    if path.suffix.lower() != ".json" and not has_zones:
        raise OptionError(f"{path} would hold each zone's indices. Name the zones with --zone.")
    if path.suffix.lower() in FIGURE_SUFFIXES and not has_boundaries:
        raise OptionError(f"{path} would map the zones. Give their outlines with --boundaries.")


def fit(data: Any, variables: Any = None, **options: Any) -> Fit:
    """Fit a multinomial logit. The keywords are the flags of `bbcmode fit`.

    `data` is a table's path, columns by name (a dict or a data frame), or "london" for the example.

    >>> model = fit("london", variables=["distance", "age"])
    >>> model.coefficients["detached_or_semi"]["distance"] > 0
    True
    """
    request = FitOptions.from_options(options | {"variables": variables})
    inputs = [request.evaluate.path] if isinstance(request.evaluate, Source) else []
    table = _table_of(data, request)
    inputs.append(table.path)
    model, observed, report = (_evaluated if request.evaluate else _fitted)(table, request)
    if request.zone:
        report["zones"] = estimation.zone_rows(model, observed)
    if request.clustering:
        report["clustering"] = fit_clustering(observed, request)
    about = {"alternatives": observed.alternatives, "rows_left_out": observed.rows_left_out}
    return Fit(
        model, report | about | {"notes": table.notes, "tally": table.tally.as_dict()}, inputs
    )


def _table_of(data: Any, request: FitOptions) -> Table:
    if (
        isinstance(data, str | os.PathLike)
        and str(data) == EXAMPLE_NAME
        and not Path(data).is_file()
    ):
        data = EXAMPLE_PATH
    if hasattr(data, "keys") and not hasattr(data, "crs"):  # This spares a copy of a large frame.
        request.reject_if_given(["sheet", "layer", "encoding"], "there is no file")
        return InMemoryTable(data, request)
    return read_table(open_data(path_or_source(data, "The data", TABLE_OBJECT), request), request)


def _fitted(table: Table, request: FitOptions) -> tuple[Model, Observations, Report]:
    data = read_observations(
        table, request, request.variables or ("distance", "age"), request.split
    )
    model, report = estimation.estimated(data)
    if data.counts.sum(axis=0).max() > 1 and not data.design:
        table.notes.append(
            "The errors take each household as independent. If the rows are areas, they are far "
            "too small: name larger areas with --cluster."
        )
    if 0 < (report["clusters"] or 0) < _FEW_CLUSTERS:
        table.notes.append(f"With only {report['clusters']} clusters, the errors may be too small.")
    if request.subsets:
        report["subsets"] = estimation.subset_rows(data)
    if request.split:
        parts = {
            name: estimation.estimated(part, f" in {name}")
            for name, part in data.groups("split").items()
        }
        report["split"] = {name: part_report for name, (_, part_report) in parts.items()}
        coefficients = {name: part.parts[POOLED] for name, (part, _) in parts.items()}
        model = dataclasses.replace(model, parts=coefficients, split=request.split)
    return model, data, report


def _evaluated(table: Table, request: FitOptions) -> tuple[Model, Observations, Report]:
    assert request.evaluate
    model = load_model(request.evaluate)
    split = request.split
    if model.split and not split and table.find([normalise_name(model.split)]) is not None:
        split = model.split
    data = read_observations(table, request, _variable_columns(model, request), split)
    roles = list(map(variable_role, model.variables))
    if model.split and not split:
        if "distance" not in roles:
            raise OptionError(
                f"The model has parts. Name the column of {model.split} with --split."
            )
        table.notes.append(f"Inner is within {INNER_KM:g} km; --split names a column for it.")
        data = estimation.split_by_distance(data, roles.index("distance"), INNER_KM)
    model = dataclasses.replace(
        model.reordered(_matching(model, data, table)), alternatives=data.alternatives
    )

    def report_on(part: Observations, name: str) -> Report:
        values = model.parts.get(name if model.split else next(iter(model.parts)))
        given = {"coefficients": None if values is None else model.label_coefficients(values)}
        return (
            estimation.scored(model, part)
            | given
            | dict.fromkeys(["standard_errors", "errors", "clusters"])
        )

    report = report_on(data, "")
    if "split" in data.groupings:
        report["split"] = {
            name: report_on(part, name) for name, part in data.groups("split").items()
        }
    return model, data, report


def _variable_columns(model: Model, request: FitOptions) -> list[str]:
    """Columns go to the model's variables by name, or else in the order given."""
    given = list(request.variables or model.variables)
    if any("=" in name for name in model.variables):
        return list(model.variables)
    for key in normalise_name, variable_role:
        by_key = {key(name): name for name in given}
        if all(key(name) and key(name) in by_key for name in model.variables):
            return [by_key[key(name)] for name in model.variables]
    if len(given) != len(model.variables):
        raise OptionError(
            f"--variables must name a column for each of {', '.join(model.variables)}."
        )
    return given


def _matching(model: Model, data: Observations, table: Table) -> list[int]:
    """For each of the data's alternatives, its place in the model."""
    ours, theirs = ([*map(normalise_name, each.alternatives)] for each in (model, data))
    if sorted(ours) == sorted(theirs):
        return [ours.index(name) for name in theirs]
    in_model, in_data = (
        house_type_indices(model.alternatives),
        house_type_indices(data.alternatives),
    )
    if in_model and in_data:
        return [in_model[in_data.index(place)] for place in range(len(in_data))]
    if len(ours) != len(theirs) or data.counts.sum(axis=0).max() == 1:
        raise Error(
            f"The model chooses among {', '.join(model.alternatives)}, and the data among "
            f"{', '.join(data.alternatives)}. Use the model's names."
        )
    table.notes.append(f"Taking {', '.join(data.alternatives)} as {', '.join(model.alternatives)}.")
    return list(range(len(ours)))
