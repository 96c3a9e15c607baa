"""Times the modern renderer against Pillow, on one thread and two, and at its largest size."""

from PIL import Image, ImageDraw

import bbcmode
from bbcmode_engine.city.canvas import city_view
from bbcmode_engine.city.geometry import triangle_count
from bbcmode_engine.city.glued_mesh import glued_triangles
from tools.benchmarks.timing import best_seconds_interleaved, report, report_time_and_memory

LEVEL, SIZE = 8, (3840, 3072)


def main() -> None:
    def render(threads: int) -> object:
        return bbcmode.run(modern=True, level=LEVEL, size=SIZE, threads=threads)

    view = city_view(SIZE)
    corners, _ = glued_triangles(1986, LEVEL, 1.0, 0, triangle_count(LEVEL))
    scale = SIZE[0] / view.width
    triangles = ((corners - (view.left, view.top)) * (scale, -scale)).reshape(-1, 6).tolist()

    def render_with_pillow() -> None:
        draw = ImageDraw.Draw(Image.new("P", SIZE))
        for triangle in triangles:
            draw.polygon(triangle, 1)

    one_thread, two_threads, pillow = best_seconds_interleaved(
        lambda: render(1), lambda: render(2), render_with_pillow, repeats=9
    )
    report("Level 8, one thread", one_thread, "ImageDraw, given the triangles", pillow)
    report("Level 8, two threads", two_threads, "ImageDraw", pillow)
    report("Two threads", two_threads, "one thread", one_thread)
    report_time_and_memory(
        "Level 10 at 7680x6144", "bbcmode.run(modern=True, level=10, size='7680x6144')._repr_png_()"
    )


if __name__ == "__main__":
    main()
