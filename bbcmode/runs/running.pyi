# Written by `python -m tools.stubs`, from each scene's options.

from collections.abc import Sequence
from typing import Any, Literal, TypedDict, Unpack, overload

from bbcmode.runs.result import Result
from bbcmode.runs.stepped_run import Run

class _Scene(TypedDict, total=False):
    seed: int | None
    "Seed for the random numbers. The same seed repeats a run."
    modern: bool | None
    "Draw in high resolution, instead of on the BBC Micro's MODE 2 screen."
    size: str | tuple[int, int] | None
    "Width and height of the picture, in pixels."
    palette: Any
    "Colour scheme: a built-in palette, or your own TOML file."
    crt: bool | None
    "Imitate a CRT monitor, with scanlines and glow."

class _London(_Scene, total=False):
    preset: Literal["rings", "speckle", "neighbourhoods", "inner-outer", "renewal"] | None
    "Start from a named set of options. 'bbcmode scenes london' describes them."
    choice: Literal["deterministic", "random", "hierarchical"] | None
    "deterministic: take the most likely house type. random: pick one by its probability. hierarchical: as random, but neighbours tend to match."
    model: Any
    "The logit model. whole: one for all London. inner-outer: one each for inner and outer London. 25, 27, 28 or 29: that equation of the 1986 paper. Or a file from 'bbcmode fit'."
    map: Any
    "A map of housing age to use instead of London's: a file from 'bbcmode map', or a 20 KB dump of screen memory."
    years: int | None
    "Age the housing by this many years, redrawing the city each year."
    renewal: Literal["none", "rate", "oldest", "ring"] | None
    "With --years, which housing is rebuilt. none: nothing. rate: random sites. oldest: the oldest first. ring: random sites within --ring."
    rate: float | None
    "With --renewal, the percentage of the housing that is rebuilt each year."
    ring: str | tuple[float, float] | None
    "For --renewal ring, the ring's inner and outer radius, in km."
    clustering: float | None
    "With --choice hierarchical, how alike neighbours are: the probability that a triangle reuses its parent's random number."
    level: int | None
    "How finely the city is divided. Level 0 has 40 triangles, and each level has four times as many. Above 6 needs --modern."
    roughness: float | None
    "How far the triangles' corners are randomly displaced. 0 gives a regular mesh."
    budget: int | None
    "Bytes of memory allowed for the program, its variables and its stack."
    machine: Literal["auto", "model-b", "second-processor"] | None
    "The machine to emulate. auto is a Model B, with a second processor added above level 4, as in the 1986 paper."
    mesh: Literal["glued", "round", "grid"] | None
    "With --modern: how the land is divided. glued: the 1986 triangles, without gaps. round: near-equilateral triangles over the whole map. grid: each pixel chooses for itself."
    layer: Literal["class", "probability"] | None
    "With --modern: what to show. class: the class chosen at each place. probability: each class's probability."
    threads: int | None
    "Number of threads for --modern. By default, one for each processor."

class _LandUse(_Scene, total=False):
    preset: (
        Literal["figure-3a", "figure-3b", "figure-3c", "figure-3d", "figure-3e", "figure-3f"] | None
    )
    "Start from a named set of options. 'bbcmode scenes landuse' describes them."
    choice: Literal["random", "hierarchical"] | None
    "random: each triangle picks its land use independently. hierarchical: neighbouring triangles tend to get the same use."
    profiles: Any
    "Your own probabilities of each land use by distance: a table of points, or a TOML file of straight-line pieces."
    river: bool | None
    "Draw the Thames over the finished city."
    clustering: float | None
    "With --choice hierarchical, how alike neighbours are: the probability that a triangle reuses its parent's random number."
    level: int | None
    "How finely the city is divided. Level 0 has 40 triangles, and each level has four times as many. Above 6 needs --modern."
    roughness: float | None
    "How far the triangles' corners are randomly displaced. 0 gives a regular mesh."
    budget: int | None
    "Bytes of memory allowed for the program, its variables and its stack."
    machine: Literal["auto", "model-b", "second-processor"] | None
    "The machine to emulate. auto is a Model B, with a second processor added above level 4, as in the 1986 paper."
    mesh: Literal["glued", "round", "grid"] | None
    "With --modern: how the land is divided. glued: the 1986 triangles, without gaps. round: near-equilateral triangles over the whole map. grid: each pixel chooses for itself."
    layer: Literal["class", "probability"] | None
    "With --modern: what to show. class: the class chosen at each place. probability: each class's probability."
    threads: int | None
    "Number of threads for --modern. By default, one for each processor."

class _Dla(_Scene, total=False):
    preset: Literal["book", "crosses", "compact"] | None
    "Start from a named set of options. 'bbcmode scenes dla' describes them."
    particles: int | None
    "The number of cells to build, including the first."
    neighbours: Literal["8", "4", 8, 4] | None
    "8: particles also move and stick diagonally, which matches Fractal Cities' tables. 4: only by sides."
    stickiness: float | None
    "The chance that a particle settles when it touches the city."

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
    "Start from a named set of options. 'bbcmode scenes dbm' describes them."
    eta: float | None
    "How much growth favours open space. 0 gives a compact city, 1 branches, and 5 a line."
    lattice: int | None
    "The width and height of the grid, in cells."
    arc: float | None
    "The angle of the wedge in which the city may grow."
    particles: int | None
    "The number of cells to build. By default, growth stops two thirds of the way to the edge."
    site: Any
    "The land to grow on: a plain, Cardiff, or a picture or TOML file of water and seeds."
    seeds_after: int | None
    "The number of cells built before the magenta seeds in a --site picture start to grow."
    weights: Literal["bonds", "sites"] | None
    "bonds: a cell gets a chance for each built neighbour, which matches Fractal Cities' tables. sites: one chance."
    layer: Literal["class", "potential"] | None
    "What to show. class: the order of building. potential: the open space round the city."

class _Curve(_Scene, total=False):
    preset: Literal["snowflake", "fort", "dragons"] | None
    "Start from a named set of options. 'bbcmode scenes curve' describes them."
    figure: Any
    "The curve to draw: a name from --list, or your own TOML file."
    sides: int | None
    "Start from a regular polygon with this many sides."
    level: int | None
    "How many times the figure's rule is applied. By default, as the figure's file says."

class _Tree(_Scene, total=False):
    preset: Literal["streets", "windswept", "lung"] | None
    "Start from a named set of options. 'bbcmode scenes tree' describes them."
    figure: Any
    "The tree to draw: a name from --list, or your own TOML file."
    level: int | None
    "How many times the figure's rule is applied. By default, as the figure's file says."

class _Ifs(_Scene, total=False):
    preset: Literal["fern", "carpet", "growing-city"] | None
    "Start from a named set of options. 'bbcmode scenes ifs' describes them."
    figure: Any
    "The system to draw: a name from --list, your own TOML file, or a Fractint .ifs file."
    entry: str | None
    "The system to draw from a Fractint .ifs file. By default, the first."
    method: Literal["chaos", "copies", "growth"] | None
    "chaos: plot one point as random transformations move it. copies: copy a shape with every transformation, --level times. growth: draw those copies from the centre outwards."
    points: int | None
    "Number of points to plot, with --method chaos."
    morph: Any
    "Animate a gradual change into this second figure."
    level: int | None
    "How many times the figure's rule is applied. By default, as the figure's file says."

class _Hansen(_Scene, total=False):
    preset: (
        Literal["figure-2a", "figure-2b", "figure-2c", "figure-2d", "figure-2e", "suburbs"] | None
    )
    "Start from a named set of options. 'bbcmode scenes hansen' describes them."
    households: int | None
    "The number of households. Each takes one cell."
    xi: float | None
    "How much households value space, against easy travel. More draws them outwards."
    eta: float | None
    "How fast space rises away from a centre. It is xi times distance to the power eta."
    noise: float | None
    "The most that chance adds to a cell's accessibility, where one cell of travel costs 1."
    centres: Any
    "Your own centres: a table of points, or the cells of a raster that are above 0."
    layer: Literal["class", "travel", "space", "accessibility"] | None
    "What to show. class: the households. travel, space or accessibility: that score for each cell."
    steps: int | None
    "The number of steps over which the households arrive."
    lattice: int | None
    "The width and height of the grid, in cells."
    excluded: Any
    "Land where nobody may live: shapes, or the cells of a raster that are not 0."
    cell: float | None
    "The width of a cell in metres, for a file of points."
    column: str | None
    "The column that holds the values, if the file is a table."
    x: str | None
    "The column that holds x, easting or longitude."
    y: str | None
    "The column that holds y, northing or latitude."
    crs: str | None
    "The coordinate system, if the file does not state one."
    units: Literal["metres", "km", "feet", "miles", "degrees"] | None
    "The unit of the file's coordinates."
    missing: str | int | Sequence[str | int] | None
    "Values in the file that mean no data, such as -9999."
    map_layer: str | None
    "The layer or sheet to read, if the file has several."
    band: int | None
    "The band or page of a raster to read, counting from 1."

class _Lowry(_Scene, total=False):
    preset: Literal["one-centre", "motorised", "walking", "diffusion"] | None
    "Start from a named set of options. 'bbcmode scenes lowry' describes them."
    form: Literal["equilibrium", "diffusion"] | None
    "equilibrium: everyone relocates at each step. diffusion: a few move, and the totals can change."
    alpha: float | None
    "A job's pull on homes falls as this power of distance. More keeps people nearer to work."
    beta: float | None
    "A home's pull on services falls as this power of distance. More keeps services local."
    basic: float | None
    "The share of jobs that are basic, and so do not follow the people."
    centres: int | None
    "The number of centres of basic jobs. One is in the middle, and the rest are random."
    jobs: Any
    "Your own basic jobs: a raster, or a table of points."
    capacity: Any
    "The most people who can live in a cell: one number for all cells, or a raster."
    population: int | None
    "The total number of people. With --jobs, the default is 2.5 for each job."
    employment: int | None
    "The total number of jobs. With --jobs, it defaults to their sum divided by --basic."
    retention: float | None
    "For --form diffusion: the share of a cell's people and jobs that stay at each step."
    attraction: float | None
    "For --form diffusion: the rate at which jobs draw in new people, and people new jobs."
    noise: float | None
    "For --form diffusion: the largest random change in a step, as a share of a cell's people."
    layer: Literal["class", "employment"] | None
    "What to show. class: the people in each cell. employment: the jobs."
    steps: int | None
    "The most steps to run. The run ends once nobody moves."
    lattice: int | None
    "The width and height of the grid, in cells."
    excluded: Any
    "Land where nobody may live: shapes, or the cells of a raster that are not 0."
    cell: float | None
    "The width of a cell in metres, for a file of points."
    column: str | None
    "The column that holds the values, if the file is a table."
    x: str | None
    "The column that holds x, easting or longitude."
    y: str | None
    "The column that holds y, northing or latitude."
    crs: str | None
    "The coordinate system, if the file does not state one."
    units: Literal["metres", "km", "feet", "miles", "degrees"] | None
    "The unit of the file's coordinates."
    missing: str | int | Sequence[str | int] | None
    "Values in the file that mean no data, such as -9999."
    map_layer: str | None
    "The layer or sheet to read, if the file has several."
    band: int | None
    "The band or page of a raster to read, counting from 1."

class _Automaton(_Scene, total=False):
    preset: Literal["figure-1a", "figure-1b", "figure-1c", "figure-1d", "life"] | None
    "Start from a named set of options. 'bbcmode scenes automaton' describes them."
    least: int | None
    "The fewest developed neighbours with which an empty cell develops."
    most: int | None
    "The most developed neighbours with which an empty cell develops."
    rule: str | None
    "A Life-like rule. B3/S23, or life, is birth with 3 neighbours and survival with 2 or 3."
    neighbourhood: Literal["von-neumann", "moore"] | None
    "von-neumann: the 4 cells beside a cell. moore: all 8 round it, the default with --rule."
    reversible: bool | None
    "Empty a developed cell whose neighbour count is outside the limits."
    noise: float | None
    "The chance that a cell which should develop does not."
    density: float | None
    "The share of cells developed at first, or 0 for one cell. A --rule that needs more defaults to 0.3."
    pattern: Any
    "A picture whose dark pixels are the first developed cells."
    wrap: bool | None
    "Join the opposite edges of the grid."
    steps: int | None
    "The number of steps to run."
    lattice: int | None
    "The width and height of the grid, in cells."

class _Schelling(_Scene, total=False):
    preset: Literal["mild", "intolerant", "restless"] | None
    "Start from a named set of options. 'bbcmode scenes schelling' describes them."
    alike: float | None
    "The share of neighbours from their own group that a person needs."
    vacant: float | None
    "The share of cells that are left empty."
    minority: float | None
    "The share of people who are in the second group."
    steps: int | None
    "The most steps to run. The run ends once nobody is unhappy."
    lattice: int | None
    "The width and height of the grid, in cells."

class _Spacious(_Scene, total=False):
    preset: Literal["figure-3"] | None
    "Start from a named set of options. 'bbcmode scenes spacious' describes them."
    cells: int | None
    "The number of cells to develop."
    neighbourhood: Literal["moore", "von-neumann"] | None
    "A cell's neighbours. moore: all 8 cells round it. von-neumann: the 4 beside it."
    steps: int | None
    "The number of steps over which the growth is spread."
    lattice: int | None
    "The width and height of the grid, in cells."

class _Walkers(_Scene, total=False):
    preset: Literal["figure-4"] | None
    "Start from a named set of options. 'bbcmode scenes walkers' describes them."
    agents: int | None
    "The number of walkers at any time."
    neighbours: Literal["8", "4", 8, 4] | None
    "8: a walker settles at a side or a corner of a built cell. 4: only at a side."
    steps: int | None
    "The most steps to run. The run ends when the city nears the edge of the grid."
    lattice: int | None
    "The width and height of the grid, in cells."

class _Pedestrians(_Scene, total=False):
    preset: Literal["figure-5b", "figure-5c", "figure-5d", "herd"] | None
    "Start from a named set of options. 'bbcmode scenes pedestrians' describes them."
    plan: Any
    "The floor plan: the built-in gallery, or a picture with a pixel for each cell."
    close: str | int | Sequence[str | int] | None
    "The numbers of the rooms to close, such as 3 or 3,7."
    agents: int | None
    "The number of visitors."
    noise: float | None
    "How much visitors wander at random, where the pull of their goal is at most 1."
    crowding: int | None
    "The most visitors who can be in one cell."
    flocking: float | None
    "How strongly visitors prefer exhibits that have a crowd. At 0 they have no preference."
    layer: Literal["class", "visits"] | None
    "What to show. class: the visitors. visits: the mean number of visitors in each cell."
    steps: int | None
    "The number of steps to run."

class _Trails(_Scene, total=False):
    preset: Literal["figure-6-early", "figure-6-middle", "figure-6", "figure-6-paths"] | None
    "Start from a named set of options. 'bbcmode scenes trails' describes them."
    agents: int | None
    "The number of walkers."
    origins: int | None
    "The number of homes that the walkers share, placed at random."
    resources: int | None
    "The number of resources to be found, placed at random."
    noise: float | None
    "How much walkers wander, where a track's pull is at most 1. More keeps more searching."
    layer: Literal["class", "walkers", "paths"] | None
    "What to show. class: the tracks. walkers: the tracks and walkers. paths: every footstep."
    steps: int | None
    "The number of steps to run."
    lattice: int | None
    "The width and height of the grid, in cells."

class _Cities(_Scene, total=False):
    preset: Literal["figure-7-early", "figure-7", "figure-7-potential", "upheaval"] | None
    "Start from a named set of options. 'bbcmode scenes cities' describes them."
    agents: int | None
    "The number of people at the start."
    resources: int | None
    "The number of resources, which are placed at random."
    diffusion: float | None
    "How fast potential (a cell's appeal to newcomers) spreads. More makes cities sprawl."
    noise: float | None
    "The size of random shocks to the potential. More lets new cities overtake old ones."
    layer: Literal["class", "potential"] | None
    "What to show. class: homes and tracks. potential: each cell's appeal to newcomers."
    steps: int | None
    "The number of steps to run. Each adds one person."
    lattice: int | None
    "The width and height of the grid, in cells."

class _Duem(_Scene, total=False):
    preset: Literal["figure-8", "seeds", "waves"] | None
    "Start from a named set of options. 'bbcmode scenes duem' describes them."
    map: Any
    "Built land to start from, in place of random seeds: a raster, picture, points or shapes."
    rules: Any
    "A TOML file that changes any of the rules, such as how long housing lasts."
    seeds: int | None
    "The number of cells of each land use at the start, placed at random."
    layer: Literal["class", "stage"] | None
    "What to show. class: each cell's land use. stage: its stage of life."
    steps: int | None
    "The number of steps to run."
    lattice: str | tuple[int, int] | None
    "The width and height of the grid, in cells."
    value: str | int | Sequence[str | int] | None
    "The values in --map that mean built land."
    cell: float | None
    "The width of a cell in metres, for a file of points."
    column: str | None
    "The column that holds the values, if the file is a table."
    x: str | None
    "The column that holds x, easting or longitude."
    y: str | None
    "The column that holds y, northing or latitude."
    crs: str | None
    "The coordinate system, if the file does not state one."
    units: Literal["metres", "km", "feet", "miles", "degrees"] | None
    "The unit of the file's coordinates."
    missing: str | int | Sequence[str | int] | None
    "Values in the file that mean no data, such as -9999."
    map_layer: str | None
    "The layer or sheet to read, if the file has several."
    band: int | None
    "The band or page of a raster to read, counting from 1."

class _Basic(_Scene, total=False):
    preset: Literal["koch", "tree", "fern", "dla", "dla-6502"] | None
    "Start from a named set of options. 'bbcmode scenes basic' describes them."
    program: Any
    "The program to run: a built-in one, a text listing, a tokenised file or a disc image."
    file: str | None
    "The program to run from a disc image. By default, the disc is booted."
    set: Any
    "Change a variable's starting value, as in level%=3. May be repeated."
    keys: Any
    "Keys to type. |M is Return, and {2.5} waits until 2.5 seconds into the run."
    seconds: float | None
    "Stop after this many seconds on the emulated machine's clock."
    machine: Literal["model-b", "tape", "second-processor"] | None
    "model-b: with a disc drive. tape: without one, which frees some memory. second-processor: with a 6502 second processor, which frees the most."
    budget: int | None
    "Limit the program, its variables and its stack to this many bytes."
    font: Any
    "Your own copy of the OS 1.20 ROM, so that text has the real machine's font."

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
