"""The picture itself, with its overlays. None of them touches the run's memory."""

from typing import Any

import numpy as np
import pygame

from bbcmode.core.errors import Error
from bbcmode.drawing import crt
from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode.scenes.contract.capabilities import HasMesh
from bbcmode.scenes.contract.scene import Scene
from bbcmode.viewers.window.canvas import ACCENT, BACKGROUND, TEXT, Box, Canvas
from bbcmode.viewers.window.session import Session
from bbcmode_engine.beeb.modes import ROWS
from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.view import SCREEN, Size, View, sample_grid
from bbcmode_palettes import RGB, Palette

_FISSURE = 255, 255, 255
_MOST_MESH_TRIANGLES = 12_000  # in view; more would only hide the picture


def _surface(values: Bytes, colours: list[RGB]) -> pygame.Surface:
    indexed = pygame.image.frombuffer(values.tobytes(), (values.shape[1], len(values)), "P")
    indexed.set_palette(colours)
    return indexed


def _in_full_colour(values: Bytes, colours: list[RGB]) -> pygame.Surface:
    surface = pygame.Surface((values.shape[1], len(values)), depth=32)
    surface.blit(_surface(values, colours), (0, 0))
    return surface


def _fissures_of(scene: Scene) -> Bytes | None:
    return scene.fissures() if isinstance(scene, HasMesh) else None


def _mesh_of(scene: Scene) -> Floats | None:
    return scene.mesh_triangles() if isinstance(scene, HasMesh) else None


def is_flashed(frame: Frame | None) -> bool:
    return (
        isinstance(frame, ScreenFrame) and pygame.time.get_ticks() % 1000 >= 500 and frame.flashes
    )


class Viewport:
    def __init__(self) -> None:
        self.place = pygame.Rect(0, 0, 5, 4)
        self._kept: dict[str, tuple[Any, pygame.Surface, Any]] = {}

    def units_at(self, pixel: tuple[float, float], view: View) -> tuple[float, float]:
        across = (pixel[0] + 0.5 - self.place.left) / self.place.width
        down = (pixel[1] + 0.5 - self.place.top) / self.place.height
        return view.left + across * view.width, view.top - down * view.height

    def _pixels_at(self, points: Floats, view: View) -> Any:
        """From the stage's own top left."""
        scale = self.place.width / view.width
        return ((points - (view.left, view.top)) * (scale, -scale)).tolist()

    def _keep(self, name: str, make: Any, *inputs: Any) -> pygame.Surface:
        key = [
            self.place.size,
            *(id(each) if isinstance(each, np.ndarray) else each for each in inputs),
        ]
        if name not in self._kept or self._kept[name][0] != key:
            self._kept[name] = key, make(*inputs), inputs  # Kept, lest an array's id be reused.
        return self._kept[name][1]

    def draw(self, pen: Canvas, room: Box, session: Session) -> None:
        space = pen.rect(room)
        height = max(4, min(space.height, space.width * 4 // 5))
        if height >= 2 * ROWS:  # Each of the screen's rows gets a whole number of them.
            height -= height % ROWS
        self.place = pygame.Rect(*space.topleft, height * 5 // 4, height)
        self.place.clamp_ip(pen.surface.get_rect())
        frame, scene, view = session.frame, session.scene, session.view
        if not frame or not pen.surface.get_rect().contains(self.place):
            pen.surface.fill(scene.colours.background, self.place)
            return

        stage = pen.surface.subsurface(self.place)
        looks = view, scene.colours, scene.crt, is_flashed(frame), not session.player.busy
        stage.blit(self._keep("picture", self._picture, frame, *looks), (0, 0))
        if "brush" in session.shown:
            self._draw_brush(stage, session)
            return
        if "fissures" in session.shown:
            fissures = session.background_result("fissures", lambda: _fissures_of(scene))
            if fissures is not None:
                stage.fill((110, 110, 110), special_flags=pygame.BLEND_RGB_MULT)
                stage.blit(self._keep("fissures", self._fissures, fissures, view), (0, 0))
        if "mesh" in session.shown:
            mesh = session.background_result("mesh", lambda: _mesh_of(scene))
            if mesh is not None:
                stage.blit(self._keep("mesh", self._mesh, mesh, view, session), (0, 0))
        if "wipe" in session.shown:
            self._draw_wipe(pen, stage, session)
        moment = session.player.snapshot
        lineage = moment.debug_state.lineage if moment else None
        if "lineage" in session.shown and lineage is not None:
            for depth, corners in enumerate(self._pixels_at(lineage, view), 1):
                pygame.draw.lines(stage, BACKGROUND, True, corners, round(4 * pen.scale))
                colour = ACCENT if depth == len(lineage) else TEXT
                pygame.draw.lines(stage, colour, True, corners, round(2 * pen.scale))
        for x, y, caption in frame.captions:
            left, top = np.add(self._pixels_at(np.array([x, y]), view), self.place.topleft)
            if self.place.collidepoint(left + 1, top + 1):
                pen.write(left / pen.scale + 12, top / pen.scale + 10, caption, scene.colours.ink)

    def _picture(
        self, frame: Frame, view: View, palette: Palette, on_crt: bool, flashed: bool, at_rest: bool
    ) -> pygame.Surface:
        size, colours = self.place.size, frame.colours(palette, flashed)
        if on_crt:
            lines, first = (
                ROWS * units / SCREEN.height for units in (view.height, SCREEN.top - view.top)
            )
            lit = crt.apply_crt_effect(frame.sample(size, view), colours, lines, first)
            return pygame.image.frombuffer(lit.data, size, "RGBX")
        in_view = np.multiply(frame.pixels.shape[::-1], view.width / frame.extent.width)
        finer = size
        if isinstance(frame, ScreenFrame) and (size / in_view).max() < 12:
            # Whole pixels at the next size up, averaged down, are all of one size.
            finer = tuple((np.ceil(size / in_view - 1e-9) * in_view).round().astype(int).tolist())
        elif at_rest and in_view[0] > size[0]:
            finer = 2 * size[0], 2 * size[1]
        picture = _in_full_colour(frame.sample(finer, view), colours)
        return picture if finer == size else pygame.transform.smoothscale(picture, size)

    def _fissures(self, fissures: Bytes, view: View) -> pygame.Surface:
        marks = _surface(
            sample_grid(fissures, SCREEN, *view.pixel_centres(self.place.size)),
            [BACKGROUND, _FISSURE],
        )
        marks.set_colorkey(0)
        return marks

    def _mesh(self, triangles: Floats, view: View, session: Session) -> pygame.Surface:
        size: Size = self.place.size
        lines = pygame.Surface(size, pygame.SRCALPHA)
        corner = view.left, view.top - view.height
        low, high = triangles.min(axis=1) - corner, triangles.max(axis=1) - corner
        in_view = triangles[((high > 0) & (low < (view.width, view.height))).all(axis=1)]
        if len(in_view) > _MOST_MESH_TRIANGLES:
            session.show_notice("The mesh is too fine to see from here. Zoom in.")
            return lines
        for corners in self._pixels_at(in_view, view):
            pygame.draw.lines(lines, (128, 128, 128, 210), True, corners)
        return lines

    def _draw_wipe(self, pen: Canvas, stage: pygame.Surface, session: Session) -> None:
        """The emulated run is on the left, whichever of the two is playing."""
        scene = session.scene
        try:
            other = session.other_frame()
        except Error as error:
            session.shown.discard("wipe")
            session.show_notice(str(error))
            return
        if other is None:
            return
        looks = session.view, scene.colours, scene.crt and scene.modern, False, not session.busy
        picture = self._keep("wipe", self._picture, other, *looks)
        edge, (width, height) = round(session.wipe * self.place.width), self.place.size
        part = pygame.Rect((0, 0, edge, height) if scene.modern else (edge, 0, width, height))
        stage.blit(picture, part, part)
        x, top = (self.place.left + edge) / pen.scale, self.place.top / pen.scale
        pen.fill(Box(x - 1, top, 2, height / pen.scale), ACCENT)
        pen.fill(Box(x - 62, top + 8, 124, 24), ACCENT, radius=12)
        pen.write(x, top + 12, "Then ◂ ▸ Now", BACKGROUND, align=0.5)

    def _draw_brush(self, stage: pygame.Surface, session: Session) -> None:
        if session.pointer and session.painter:
            centre = self._pixels_at(np.array(session.pointer), session.view)
            radius = session.painter.radius * self.place.width / session.view.width
            pygame.draw.circle(stage, BACKGROUND, centre, radius + 2, 4)
            pygame.draw.circle(stage, ACCENT, centre, radius + 1, 2)
