"""The function `bbcmode.fit`, and the `Fit` that it returns."""

import contextlib
import dataclasses
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from bbcmode.analysis.fitting import estimation, prediction, report_text
from bbcmode.analysis.fitting.clustering import clustering_charts, fit_clustering
from bbcmode.analysis.fitting.estimation import Report
from bbcmode.analysis.fitting.evaluation import evaluate_model
from bbcmode.analysis.fitting.observations import Observations
from bbcmode.analysis.fitting.options import FitOptions
from bbcmode.analysis.fitting.reading import read_observations
from bbcmode.core import console
from bbcmode.core.errors import Error, OptionError
from bbcmode.core.object_inputs import TABLE_OBJECT, path_or_source
from bbcmode.core.source import Source, as_path
from bbcmode.files import spreadsheet
from bbcmode.files.model import POOLED, Model
from bbcmode.files.output import FIGURE_SUFFIXES, check_output, write_file
from bbcmode.files.tables.in_memory import InMemoryTable
from bbcmode.files.tables.table import Table
from bbcmode.files.tables.table_reader import open_data, read_table
from bbcmode_engine.record import Floats

EXAMPLE_NAME = "london"
EXAMPLE_PATH = Path(__file__).with_name("london-households.csv")
_EXAMPLE_UNITS = (
    "In the built-in London table, distance is in km from the City, and age is in years."
)
_DEFAULT_VARIABLES = "distance", "age"
_MIN_RELIABLE_CLUSTERS = 30
FilePath = str | os.PathLike[str]


class Fit:
    """A multinomial logit, with its scores. `fit` makes one, and printing it gives its report.

    It can be passed to `run` as the `model`. Its attributes are the keys of `bbcmode fit --json`.

    Attributes:
        alternatives: What can be chosen. The first is the base, whose coefficients are all 0.
        coefficients: For each other alternative, its constant and each variable's coefficient,
            in log-odds against the base. None if a split model was scored with `evaluate`.
        standard_errors: The coefficients' standard errors, or None with `evaluate`.
        errors: The type of those errors: "classical", "robust" or "clustered".
        clusters: The number of groups in the `cluster` column, or None.
        observations: The number of households that were used.
        log_likelihood: The natural logarithm of the observed choices' probability.
        rho2: McFadden's ρ², against a model that has only the overall shares.
        rho2_equal_shares: McFadden's ρ², against a model that makes all choices equally likely.
        success: The `matrix` of chosen against predicted alternatives, and McFadden's indices
            of prediction success, overall and `by_type`.
        subsets: With `subsets`, the log-likelihood and ρ² of each subset of the variables.
        split: With `split`, the coefficients and scores of each group.
        zones: With `zone`, the indices of prediction success in each zone.
        clustering: With `clustering`, its estimate and range, and each rule of choice's error.
        rows_left_out: The number of rows that had missing values.
        tally: How many rows were read and used, and why the others were left out.
        notes: What was assumed about the table, and any warnings.

    >>> fit("london").predict({"distance": [3, 20], "age": [100, 30]}).argmax(axis=1).tolist()
    [0, 3]
    """

    def __init__(self, model: Model, report: Report, inputs: list[Path]) -> None:
        self._model = model
        self._report = report
        self._input_paths = inputs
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
        """Return the attributes, as `bbcmode fit --json` prints them."""
        return dict(self._report)

    def predict(self, rows: Any) -> Floats:
        """Return the probabilities of each row's choices, with a column for each of `alternatives`.

        `rows` is a table, as for `fit`, or an array with a column for each variable. A row with a
        missing value gives NaN.
        """
        if isinstance(rows, np.ndarray | list | tuple):
            rows = prediction.as_columns(rows, self._model)
        return prediction.predict_probabilities(self._model, _open_table(rows, FitOptions()))

    def _as_model_file(self) -> tuple[str, bytes]:
        """Return a model file's suffix and bytes. This lets `run` take a Fit in place of a file."""
        return ".json", self._model.encode()

    def save(
        self, path: FilePath, boundaries: FilePath | None = None, layer: str | None = None
    ) -> None:
        """Save the model as .json, the zones' scores as .csv, or a figure as .png, .svg or .pdf.

        Args:
            path: The file to write. Its suffix decides what is saved.
            boundaries: A file of the zones' outlines. With it, the figure maps the zones' scores.
                Without it, the figure is the chart of `clustering`.
            layer: The layer of `boundaries` to read, if it has several.
        """
        path = as_path(path)
        check_fit_output(
            path,
            self._input_paths,
            has_zones=bool(self.zones),
            has_boundaries=bool(boundaries),
            has_clustering=bool(self.clustering),
        )
        if path.suffix.lower() == ".json":
            write_file(path, self._model.encode())
        elif path.suffix.lower() == ".csv":
            write_file(path, encode_zones_csv(self))
        else:
            from bbcmode.analysis.fitting.zone_maps import zone_maps_drawer
            from bbcmode.drawing.plotting import charts_drawer, encode_figure

            if self.zones and boundaries:
                draw = zone_maps_drawer(self.zones, self.alternatives, Path(boundaries), layer)
            else:
                draw = charts_drawer(clustering_charts(self.clustering or {}))
            write_file(path, encode_figure(draw, path))

    def __str__(self) -> str:
        units = _EXAMPLE_UNITS if EXAMPLE_PATH in self._input_paths else ""
        return report_text.format_report(self._report, units)

    def __repr__(self) -> str:
        rho2 = "" if self.rho2 is None else f", ρ² {self.rho2:.3f}"
        variables = console.escape_control_codes(", ".join(self._model.variables))
        return f"<Fit on {variables:.60}: {self.observations:,.0f} observations{rho2}>"

    def _repr_html_(self) -> str:
        return report_text.format_html(repr(self)[1:-1], self._report)


def encode_zones_csv(result: Fit) -> bytes:
    """Return a CSV file with a row of scores for each zone."""
    zones = result.zones or {}
    heading = ["zone", *next(iter(zones.values()))]
    rows = ([zone, *scores.values()] for zone, scores in zones.items())
    return spreadsheet.encode_rows([heading, *rows])


def check_fit_output(
    path: Path,
    input_paths: list[Path],
    *,
    has_zones: bool,
    has_boundaries: bool,
    has_clustering: bool,
) -> None:
    """Raise an error unless the path can be written, and the fit has what that format needs."""
    check_output(path, (".json", ".csv", *FIGURE_SUFFIXES), input_paths)
    is_figure = path.suffix.lower() in FIGURE_SUFFIXES
    is_clustering_chart = is_figure and has_clustering and not has_boundaries
    if path.suffix.lower() == ".json" or is_clustering_chart:
        return
    if not has_zones:
        raise OptionError(f"{path} would hold each zone's scores. Name their column with --zone.")
    if is_figure and not has_boundaries:
        raise OptionError(f"{path} would map the zones. Give their outlines with --boundaries.")


def fit(data: Any, variables: Any = None, **options: Any) -> Fit:
    """Fit a multinomial logit model of choice, or score an existing one.

    Args:
        data: A table's path, a data frame, a dict of columns, or "london" for the example.
        variables: The names of the columns that explain the choice. By default, they are
            "distance" and "age".
        **options: The flags of `bbcmode fit`, such as `choice`, `counts`, `cluster` or `evaluate`.
            `bbcmode fit --help` lists them all.

    >>> model = fit("london", variables=["distance", "age"])
    >>> model.coefficients["detached_or_semi"]["distance"] > 0
    True
    """
    fit_options = FitOptions.from_options(options | {"variables": variables})
    table = _open_table(data, fit_options)
    with _naming_the_example():
        if fit_options.evaluate:
            model, observations, report = evaluate_model(table, fit_options)
        else:
            model, observations, report = _fit_model(table, fit_options)
    if fit_options.zone:
        report["zones"] = estimation.score_zones(model, observations)
    if fit_options.clustering:
        report["clustering"] = fit_clustering(observations, fit_options)
    report |= {
        "alternatives": observations.alternatives,
        "rows_left_out": observations.rows_left_out,
        "notes": table.notes,
        "tally": table.tally.as_dict(),
    }
    input_paths = [table.path]
    if isinstance(fit_options.evaluate, Source):
        input_paths.append(fit_options.evaluate.path)
    return Fit(model, report, input_paths)


@contextlib.contextmanager
def _naming_the_example() -> Iterator[None]:
    """Make errors call the built-in table by name, since the user never gave its path."""
    try:
        yield
    except Error as error:
        path = str(EXAMPLE_PATH)
        if path in error.with_flags:
            message = error.with_flags.replace(path, "the built-in London table")
            error.args = (re.sub(r"^the built-in", "The built-in", message, flags=re.MULTILINE),)
        raise


def _open_table(data: Any, options: FitOptions) -> Table:
    """Return the table for a path, a data frame, a dict of columns, or the example's name."""
    names_example = isinstance(data, str | os.PathLike) and str(data) == EXAMPLE_NAME
    if names_example and not Path(data).is_file():
        data = EXAMPLE_PATH
    # A frame without geometry is read in place, which spares a copy of a large one.
    if hasattr(data, "keys") and not hasattr(data, "crs"):
        options.reject_if_given(["sheet", "layer", "encoding"], "there is no file")
        return InMemoryTable(data, options)
    return read_table(open_data(path_or_source(data, "The data", TABLE_OBJECT), options), options)


def _fit_model(table: Table, options: FitOptions) -> tuple[Model, Observations, Report]:
    """Fit the whole table, and then any subsets of its variables and groups of its rows."""
    data = read_observations(table, options, options.variables or _DEFAULT_VARIABLES, options.split)
    model, report = estimation.estimate_model(data)
    if data.counts.sum(axis=0).max() > 1 and not data.design:
        table.notes.append(
            "The standard errors treat each household as independent. If the rows are areas, the "
            "errors are far too small: name a column of larger areas with --cluster."
        )
    if report["clusters"] and report["clusters"] < _MIN_RELIABLE_CLUSTERS:
        table.notes.append(
            f"With only {report['clusters']} clusters, the standard errors may be too small."
        )
    if options.subsets:
        report["subsets"] = estimation.fit_subsets(data)
    if options.split:
        parts, report["split"] = {}, {}
        for name, group in data.groups("split").items():
            group_model, report["split"][name] = estimation.estimate_model(group, f" in {name}")
            parts[name] = group_model.parts[POOLED]
        model = dataclasses.replace(model, parts=parts, split=options.split)
    return model, data, report
