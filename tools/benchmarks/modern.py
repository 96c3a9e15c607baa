"""The modern renderer against Pillow, on one thread and two, and at its largest."""

from PIL import Image, ImageDraw

import bbcmode
from bbcmode_engine.city.canvas import city_view
from bbcmode_engine.city.geometry import triangle_count
from bbcmode_engine.city.glued_mesh import glued_triangles
from tools.benchmarks.timing import report, report_alone, side_by_side

LEVEL, SIZE = 8, (3840, 3072)


def main() -> None:
    def ours(threads: int) -> object:
        return bbcmode.run(modern=True, level=LEVEL, size=SIZE, threads=threads)

    view, (corners, _) = (
        city_view(SIZE),
        glued_triangles(1986, LEVEL, 1.0, 0, triangle_count(LEVEL)),
    )
    scale = SIZE[0] / view.width
    triangles = ((corners - (view.left, view.top)) * (scale, -scale)).reshape(-1, 6).tolist()

    def pillow() -> None:
        pen = ImageDraw.Draw(Image.new("P", SIZE))
        for triangle in triangles:
            pen.polygon(triangle, 1)

    one, two, theirs = side_by_side(lambda: ours(1), lambda: ours(2), pillow, repeats=9)
    report("Level 8, one thread", one, "ImageDraw, given the triangles", theirs)
    report("Level 8, two threads", two, "ImageDraw", theirs)
    report("Two threads", two, "one", one)
    report_alone(
        "Level 10 at 7680x6144", "bbcmode.run(modern=True, level=10, size='7680x6144')._repr_png_()"
    )


if __name__ == "__main__":
    main()
