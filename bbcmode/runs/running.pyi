# Written by `python -m tools.stubs`, from each scene's options.

from collections.abc import Sequence
from typing import Any, Literal, TypedDict, Unpack, overload

from bbcmode.runs.result import Result
from bbcmode.runs.stepped_run import Run

class _Scene(TypedDict, total=False):
    seed: int | None
    "Seed of the random numbers."
    modern: bool | None
    "Square pixels at any size, instead of MODE 2."
    size: str | tuple[int, int] | None
    "Size of the picture."
    palette: Any
    "Colours."
    crt: bool | None
    "Add scanlines and glow."

class _London(_Scene, total=False):
    preset: Literal["rings", "speckle", "neighbourhoods", "inner-outer", "renewal"] | None
    "A figure or a classic case, from 'bbcmode scenes london'."
    choice: Literal["deterministic", "random", "hierarchical"] | None
    "Take the likeliest house type (equation 30), draw one, or draw with luck shared by kin."
    model: Any
    "whole (equations 25), inner-outer (27 and 28), one set by its number, or a fitted file."
    map: Any
    "An age map instead of London's: from 'bbcmode map', or a 20K screen dump."
    years: int | None
    "Age the housing this long, a screen a year."
    renewal: Literal["none", "rate", "oldest", "ring"] | None
    "With --years, what is rebuilt: any site, the oldest first, or any site in --ring."
    rate: float | None
    "Percentage of that rebuilt each year."
    ring: str | tuple[float, float] | None
    "Kilometres from the centre."
    clustering: float | None
    "In hierarchical choice, the chance of keeping a parent's luck."
    level: int | None
    "Depth: 10 × 4^(level+1) triangles. Emulated, up to 6."
    roughness: float | None
    "How far midpoints stray; 0 is a regular mesh."
    budget: int | None
    "Bytes for program, variables and stack."
    machine: Literal["auto", "model-b", "second-processor"] | None
    "auto fits a second processor above level 4, as the paper did."
    mesh: Literal["glued", "round", "grid"] | None
    "The ten sectors' triangles, round ones over the whole map, or every pixel in turn."
    layer: Literal["class", "probability"] | None
    "What was chosen, or the chance of each choice."
    threads: int | None
    "Threads for --modern; by default, one a core."

class _LandUse(_Scene, total=False):
    preset: (
        Literal["figure-3a", "figure-3b", "figure-3c", "figure-3d", "figure-3e", "figure-3f"] | None
    )
    "A figure or a classic case, from 'bbcmode scenes landuse'."
    choice: Literal["random", "hierarchical"] | None
    "Draw alone, or with luck shared by kin."
    profiles: Any
    "Your own probabilities by distance: a table, or pieces in TOML."
    river: bool | None
    "Draw the Thames afterwards."
    clustering: float | None
    "In hierarchical choice, the chance of keeping a parent's luck."
    level: int | None
    "Depth: 10 × 4^(level+1) triangles. Emulated, up to 6."
    roughness: float | None
    "How far midpoints stray; 0 is a regular mesh."
    budget: int | None
    "Bytes for program, variables and stack."
    machine: Literal["auto", "model-b", "second-processor"] | None
    "auto fits a second processor above level 4, as the paper did."
    mesh: Literal["glued", "round", "grid"] | None
    "The ten sectors' triangles, round ones over the whole map, or every pixel in turn."
    layer: Literal["class", "probability"] | None
    "What was chosen, or the chance of each choice."
    threads: int | None
    "Threads for --modern; by default, one a core."

class _Dla(_Scene, total=False):
    preset: Literal["book", "crosses", "compact"] | None
    "A figure or a classic case, from 'bbcmode scenes dla'."
    particles: int | None
    "Cells, the seed among them."
    neighbours: Literal["8", "4", 8, 4] | None
    "To walk to and stick by. The book's tables need 8; its text has 4."
    stickiness: float | None
    "The chance that a touch sticks."

class _Dbm(_Scene, total=False):
    preset: (
        Literal[
            "eta-0",
            "eta-0.25",
            "eta-0.5",
            "eta-0.75",
            "eta-1",
            "eta-2",
            "eta-3",
            "eta-4",
            "eta-5",
            "wedge-315",
            "wedge-270",
            "wedge-225",
            "wedge-180",
            "wedge-135",
            "wedge-90",
            "wedge-45",
            "cardiff",
        ]
        | None
    )
    "A figure or a classic case, from 'bbcmode scenes dbm'."
    eta: float | None
    "0 is compact, 1 branching, 5 linear."
    lattice: int | None
    "Cells a side."
    arc: float | None
    "Grow in this wedge of the circle."
    particles: int | None
    "Grow this many cells, not to two thirds of the radius."
    site: Any
    "The ground: its water, bridges and seeds."
    seeds_after: int | None
    "When a picture's later seeds start."
    weights: Literal["bonds", "sites"] | None
    "A chance for each built neighbour, as the book's tables need, or one, as (8.8) has it."
    layer: Literal["class", "potential"] | None
    "The city alone, or its field."

class _Curve(_Scene, total=False):
    preset: Literal["snowflake", "fort", "dragons"] | None
    "A figure or a classic case, from 'bbcmode scenes curve'."
    figure: Any
    "One from --list, or your own TOML."
    sides: int | None
    "Start from a regular polygon."
    level: int | None
    "Depth. By default, the figure's own."

class _Tree(_Scene, total=False):
    preset: Literal["streets", "windswept", "lung"] | None
    "A figure or a classic case, from 'bbcmode scenes tree'."
    figure: Any
    "One from --list, or your own TOML."
    level: int | None
    "Depth. By default, the figure's own."

class _Ifs(_Scene, total=False):
    preset: Literal["fern", "carpet", "growing-city"] | None
    "A figure or a classic case, from 'bbcmode scenes ifs'."
    figure: Any
    "One from --list, TOML, or .ifs."
    entry: str | None
    "Which system in a Fractint .ifs file."
    method: Literal["chaos", "copies", "growth"] | None
    "The chaos game, repeated transformation, or those copies from the centre out, as a city."
    points: int | None
    "For the chaos game."
    morph: Any
    "Turn into this figure."
    level: int | None
    "Depth. By default, the figure's own."

class _Hansen(_Scene, total=False):
    preset: (
        Literal["figure-2a", "figure-2b", "figure-2c", "figure-2d", "figure-2e", "suburbs"] | None
    )
    "A figure or a classic case, from 'bbcmode scenes hansen'."
    households: int | None
    "One to a cell."
    xi: float | None
    "The weight of space. More spreads them out."
    eta: float | None
    "The power of distance in space."
    noise: float | None
    "The most that chance adds to a cell."
    centres: Any
    "Your own centres: a raster's cells above 0, or a table of points."
    layer: Literal["class", "travel", "space", "accessibility"] | None
    "The households, or a surface."
    steps: int | None
    "The instalments in which they are housed."
    lattice: int | None
    "Cells a side."
    excluded: Any
    "Land that nobody may live on: a raster's cells that are not 0, or shapes."
    cell: float | None
    "A cell's side, for points."
    column: str | None
    "The column of values, in a table."
    x: str | None
    "Its column of x, easting or longitude."
    y: str | None
    "Its column of y, northing or latitude."
    crs: str | None
    "The coordinate system, if the file has none."
    units: Literal["metres", "km", "feet", "miles", "degrees"] | None
    "Of the file's coordinates."
    missing: str | int | Sequence[str | int] | None
    "Values that mean no data."
    map_layer: str | None
    "Which layer or sheet of the file."
    band: int | None
    "Which band or page of it, from 1."

class _Lowry(_Scene, total=False):
    preset: Literal["one-centre", "motorised", "walking", "diffusion"] | None
    "A figure or a classic case, from 'bbcmode scenes lowry'."
    form: Literal["equilibrium", "diffusion"] | None
    "Iterate (3), or step through (4)."
    alpha: float | None
    "Friction of distance, from work to home."
    beta: float | None
    "Friction, from home to services."
    basic: float | None
    "The share of jobs that are basic."
    centres: int | None
    "Of basic jobs: the middle, and others at random."
    jobs: Any
    "Your own basic jobs: a raster, or a table of points."
    capacity: Any
    "The most people in a cell: one number, or a raster."
    population: int | None
    "The total. With --jobs, 2.5 for each job."
    employment: int | None
    "The total. With --jobs, their sum over --basic."
    retention: float | None
    "Lambda in (4): the share who stay."
    attraction: float | None
    "Psi in (4): the pull of potential."
    noise: float | None
    "In (4), as a share of a cell's people."
    layer: Literal["class", "employment"] | None
    "The people, or the jobs."
    steps: int | None
    "At most; the run ends once it has converged."
    lattice: int | None
    "Cells a side."
    excluded: Any
    "Land that nobody may live on: a raster's cells that are not 0, or shapes."
    cell: float | None
    "A cell's side, for points."
    column: str | None
    "The column of values, in a table."
    x: str | None
    "Its column of x, easting or longitude."
    y: str | None
    "Its column of y, northing or latitude."
    crs: str | None
    "The coordinate system, if the file has none."
    units: Literal["metres", "km", "feet", "miles", "degrees"] | None
    "Of the file's coordinates."
    missing: str | int | Sequence[str | int] | None
    "Values that mean no data."
    map_layer: str | None
    "Which layer or sheet of the file."
    band: int | None
    "Which band or page of it, from 1."

class _Automaton(_Scene, total=False):
    preset: Literal["figure-1a", "figure-1b", "figure-1c", "figure-1d", "life"] | None
    "A figure or a classic case, from 'bbcmode scenes automaton'."
    least: int | None
    "The fewest developed neighbours that develop a cell."
    most: int | None
    "The most."
    rule: str | None
    "Counts for birth and for survival."
    neighbourhood: Literal["von-neumann", "moore"] | None
    "Four cells, or eight, as for a --rule."
    reversible: bool | None
    "A developed cell outside the limits is emptied."
    noise: float | None
    "The chance that a birth fails."
    density: float | None
    "Start at random, as a --rule that needs company does."
    pattern: Any
    "Start from a picture's dark pixels, centred."
    wrap: bool | None
    "Join the opposite edges."
    steps: int | None
    "How many steps to run."
    lattice: int | None
    "Cells a side."

class _Schelling(_Scene, total=False):
    preset: Literal["mild", "intolerant", "restless"] | None
    "A figure or a classic case, from 'bbcmode scenes schelling'."
    alike: float | None
    "The share of like neighbours that is enough."
    vacant: float | None
    "The share of cells left empty."
    minority: float | None
    "The second group's share."
    steps: int | None
    "At most; the run ends once nobody is unhappy."
    lattice: int | None
    "Cells a side."

class _Spacious(_Scene, total=False):
    preset: Literal["figure-3"] | None
    "A figure or a classic case, from 'bbcmode scenes spacious'."
    cells: int | None
    "How many to develop."
    neighbourhood: Literal["moore", "von-neumann"] | None
    "Eight cells, or four."
    steps: int | None
    "The steps among which they are shared."
    lattice: int | None
    "Cells a side."

class _Walkers(_Scene, total=False):
    preset: Literal["figure-4"] | None
    "A figure or a classic case, from 'bbcmode scenes walkers'."
    agents: int | None
    "How many are walking."
    neighbours: Literal["8", "4", 8, 4] | None
    "The cells by which a walker may touch."
    steps: int | None
    "At most; the run ends as the city nears the edge."
    lattice: int | None
    "Cells a side."

class _Pedestrians(_Scene, total=False):
    preset: Literal["figure-5b", "figure-5c", "figure-5d", "herd"] | None
    "A figure or a classic case, from 'bbcmode scenes pedestrians'."
    plan: Any
    "A picture of the floor."
    close: str | int | Sequence[str | int] | None
    "Shut these rooms, by number."
    agents: int | None
    "How many visitors."
    noise: float | None
    "Against a gradient of at most 1. More is more wandering."
    crowding: int | None
    "The most people in one cell."
    flocking: float | None
    "The pull of the crowd. More gives more company."
    layer: Literal["class", "visits"] | None
    "The people, or each cell's mean."
    steps: int | None
    "How many steps to run."

class _Trails(_Scene, total=False):
    preset: Literal["figure-6-early", "figure-6-middle", "figure-6", "figure-6-paths"] | None
    "A figure or a classic case, from 'bbcmode scenes trails'."
    agents: int | None
    "How many walkers."
    origins: int | None
    "Their homes, placed at random."
    resources: int | None
    "Likewise."
    noise: float | None
    "Against a track's pull of at most 1. More keeps more searching."
    layer: Literal["class", "walkers", "paths"] | None
    "The tracks, with the walkers too, or every path."
    steps: int | None
    "How many steps to run."
    lattice: int | None
    "Cells a side."

class _Cities(_Scene, total=False):
    preset: Literal["figure-7-early", "figure-7", "figure-7-potential", "upheaval"] | None
    "A figure or a classic case, from 'bbcmode scenes cities'."
    agents: int | None
    "How many there are at first."
    resources: int | None
    "Placed at random."
    diffusion: float | None
    "Omega: how fast the potential spreads, and so cities sprawl."
    noise: float | None
    "Random shocks to the potential. More gives more turnover."
    layer: Literal["class", "potential"] | None
    "Homes and tracks, or the potential."
    steps: int | None
    "How many steps to run."
    lattice: int | None
    "Cells a side."

class _Duem(_Scene, total=False):
    preset: Literal["figure-8", "seeds", "waves"] | None
    "A figure or a classic case, from 'bbcmode scenes duem'."
    map: Any
    "Start from built land: a raster, picture, points or shapes."
    rules: Any
    "A TOML file, to replace any of the rules."
    seeds: int | None
    "Of each use, placed at random."
    layer: Literal["class", "stage"] | None
    "Each cell's use, or its stage of life."
    steps: int | None
    "How many steps to run."
    lattice: str | tuple[int, int] | None
    "Cells across and down."
    value: str | int | Sequence[str | int] | None
    "The values in --map that are built."
    cell: float | None
    "A cell's side, for points."
    column: str | None
    "The column of values, in a table."
    x: str | None
    "Its column of x, easting or longitude."
    y: str | None
    "Its column of y, northing or latitude."
    crs: str | None
    "The coordinate system, if the file has none."
    units: Literal["metres", "km", "feet", "miles", "degrees"] | None
    "Of the file's coordinates."
    missing: str | int | Sequence[str | int] | None
    "Values that mean no data."
    map_layer: str | None
    "Which layer or sheet of the file."
    band: int | None
    "Which band or page of it, from 1."

class _Basic(_Scene, total=False):
    preset: Literal["koch", "tree", "fern", "dla"] | None
    "A figure or a classic case, from 'bbcmode scenes basic'."
    program: Any
    "A listing, a tokenised program or a disc."
    file: str | None
    "Which program on a disc, if not the one that it boots."
    set: Any
    "Give a variable another starting value. May be repeated."
    keys: Any
    "Keys to press: |M is Return, and {2.5} waits until 2.5 s."
    seconds: float | None
    "Stop after this much of the machine's time."
    machine: Literal["model-b", "tape", "second-processor"] | None
    "With discs, with tape alone, or with a second processor."
    budget: int | None
    "Bytes for program, variables and stack, if fewer than the machine has."
    font: Any
    "Your own OS 1.20 ROM, to make text exact."

@overload
def run(
    scene: Literal["london"] = ..., *, progress: bool = ..., **options: Unpack[_London]
) -> Result: ...
@overload
def run(
    scene: Literal["landuse"], *, progress: bool = ..., **options: Unpack[_LandUse]
) -> Result: ...
@overload
def run(scene: Literal["dla"], *, progress: bool = ..., **options: Unpack[_Dla]) -> Result: ...
@overload
def run(scene: Literal["dbm"], *, progress: bool = ..., **options: Unpack[_Dbm]) -> Result: ...
@overload
def run(scene: Literal["curve"], *, progress: bool = ..., **options: Unpack[_Curve]) -> Result: ...
@overload
def run(scene: Literal["tree"], *, progress: bool = ..., **options: Unpack[_Tree]) -> Result: ...
@overload
def run(scene: Literal["ifs"], *, progress: bool = ..., **options: Unpack[_Ifs]) -> Result: ...
@overload
def run(
    scene: Literal["hansen"], *, progress: bool = ..., **options: Unpack[_Hansen]
) -> Result: ...
@overload
def run(scene: Literal["lowry"], *, progress: bool = ..., **options: Unpack[_Lowry]) -> Result: ...
@overload
def run(
    scene: Literal["automaton"], *, progress: bool = ..., **options: Unpack[_Automaton]
) -> Result: ...
@overload
def run(
    scene: Literal["schelling"], *, progress: bool = ..., **options: Unpack[_Schelling]
) -> Result: ...
@overload
def run(
    scene: Literal["spacious"], *, progress: bool = ..., **options: Unpack[_Spacious]
) -> Result: ...
@overload
def run(
    scene: Literal["walkers"], *, progress: bool = ..., **options: Unpack[_Walkers]
) -> Result: ...
@overload
def run(
    scene: Literal["pedestrians"], *, progress: bool = ..., **options: Unpack[_Pedestrians]
) -> Result: ...
@overload
def run(
    scene: Literal["trails"], *, progress: bool = ..., **options: Unpack[_Trails]
) -> Result: ...
@overload
def run(
    scene: Literal["cities"], *, progress: bool = ..., **options: Unpack[_Cities]
) -> Result: ...
@overload
def run(scene: Literal["duem"], *, progress: bool = ..., **options: Unpack[_Duem]) -> Result: ...
@overload
def run(scene: Literal["basic"], *, progress: bool = ..., **options: Unpack[_Basic]) -> Result: ...
@overload
def run(scene: str, *, progress: bool = ..., **options: Unpack[_Scene]) -> Result: ...
@overload
def start(scene: Literal["london"] = ..., **options: Unpack[_London]) -> Run: ...
@overload
def start(scene: Literal["landuse"], **options: Unpack[_LandUse]) -> Run: ...
@overload
def start(scene: Literal["dla"], **options: Unpack[_Dla]) -> Run: ...
@overload
def start(scene: Literal["dbm"], **options: Unpack[_Dbm]) -> Run: ...
@overload
def start(scene: Literal["curve"], **options: Unpack[_Curve]) -> Run: ...
@overload
def start(scene: Literal["tree"], **options: Unpack[_Tree]) -> Run: ...
@overload
def start(scene: Literal["ifs"], **options: Unpack[_Ifs]) -> Run: ...
@overload
def start(scene: Literal["hansen"], **options: Unpack[_Hansen]) -> Run: ...
@overload
def start(scene: Literal["lowry"], **options: Unpack[_Lowry]) -> Run: ...
@overload
def start(scene: Literal["automaton"], **options: Unpack[_Automaton]) -> Run: ...
@overload
def start(scene: Literal["schelling"], **options: Unpack[_Schelling]) -> Run: ...
@overload
def start(scene: Literal["spacious"], **options: Unpack[_Spacious]) -> Run: ...
@overload
def start(scene: Literal["walkers"], **options: Unpack[_Walkers]) -> Run: ...
@overload
def start(scene: Literal["pedestrians"], **options: Unpack[_Pedestrians]) -> Run: ...
@overload
def start(scene: Literal["trails"], **options: Unpack[_Trails]) -> Run: ...
@overload
def start(scene: Literal["cities"], **options: Unpack[_Cities]) -> Run: ...
@overload
def start(scene: Literal["duem"], **options: Unpack[_Duem]) -> Run: ...
@overload
def start(scene: Literal["basic"], **options: Unpack[_Basic]) -> Run: ...
@overload
def start(scene: str, **options: Unpack[_Scene]) -> Run: ...
