"""Draws the run's picture and its overlays, which are never written into the run's own screen."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pygame

from bbcmode.core.errors import Error
from bbcmode.drawing import crt
from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode.scenes.contract.capabilities import HasMesh
from bbcmode.scenes.contract.scene import Scene
from bbcmode.viewers.window.canvas import ACCENT, BACKGROUND, TEXT, Box, Canvas, dim
from bbcmode.viewers.window.session import Session
from bbcmode_engine.beeb.modes import ROWS
from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.view import SCREEN, Size, View, sample_grid
from bbcmode_palettes import RGB, Palette

_FISSURE_COLOUR = 255, 255, 255
_MESH_COLOUR = 128, 128, 128, 210
_MAX_MESH_TRIANGLES = 12_000  # Any more in view would only hide the picture.
_FLASH_PERIOD_MILLISECONDS = 1000
_MAX_SMOOTHED_MAGNIFICATION = 12  # Pixels this large look even without any smoothing.


def is_flashed(frame: Frame | None) -> bool:
    """Return whether a frame has flashing colours that are now showing their complements."""
    if not isinstance(frame, ScreenFrame):
        return False
    phase = pygame.time.get_ticks() % _FLASH_PERIOD_MILLISECONDS
    return phase >= _FLASH_PERIOD_MILLISECONDS / 2 and frame.flashes


class _Appearance(NamedTuple):
    """Everything other than the frame itself that affects how a picture is rendered."""

    view: View
    palette: Palette
    on_crt: bool
    flashed: bool
    is_still: bool  # There is time to smooth a picture that is not changing.


class _CachedLayer(NamedTuple):
    """A rendered surface, with the key that shows whether it is still current."""

    key: list[Any]
    surface: pygame.Surface
    inputs: tuple[Any, ...]  # Holding these stops Python from reusing an array's id in the key.


class Viewport:
    """The part of the window that shows the picture. `rect` is where it was last drawn."""

    def __init__(self) -> None:
        self.rect = pygame.Rect(0, 0, 5, 4)
        self._layers: dict[str, _CachedLayer] = {}

    def to_screen_units(self, pixel: tuple[float, float], view: View) -> tuple[float, float]:
        """Return the point of the picture at the centre of one of the window's pixels."""
        across = (pixel[0] + 0.5 - self.rect.left) / self.rect.width
        down = (pixel[1] + 0.5 - self.rect.top) / self.rect.height
        return view.left + across * view.width, view.top - down * view.height

    def _to_pixels(self, points: Floats, view: View) -> Any:
        """Convert points in screen units to nested lists of pixels from the viewport's top left."""
        scale = self.rect.width / view.width
        return ((points - (view.left, view.top)) * (scale, -scale)).tolist()

    def _cached_layer(
        self, name: str, render: Callable[..., pygame.Surface], *inputs: Any
    ) -> pygame.Surface:
        """Return `render(*inputs)`, reusing this layer's last surface if nothing has changed."""
        # Arrays are compared by identity, because their contents are slow to compare.
        key = [id(value) if isinstance(value, np.ndarray) else value for value in inputs]
        key.append(self.rect.size)
        if name not in self._layers or self._layers[name].key != key:
            self._layers[name] = _CachedLayer(key, render(*inputs), inputs)
        return self._layers[name].surface

    def draw(self, canvas: Canvas, box: Box, session: Session) -> None:
        """Draw the picture at 5:4, as large as fits the box, with the overlays that are on."""
        available = canvas.to_pixels(box)
        height = max(4, min(available.height, available.width * 4 // 5))
        if height >= 2 * ROWS:
            height -= height % ROWS  # This gives each of the screen's rows the same height.
        self.rect = pygame.Rect(*available.topleft, height * 5 // 4, height)
        self.rect.clamp_ip(canvas.surface.get_rect())
        frame, scene = session.frame, session.scene
        if not frame or not canvas.surface.get_rect().contains(self.rect):
            canvas.surface.fill(scene.colours.background, self.rect)
            return

        surface = canvas.surface.subsurface(self.rect)
        appearance = _Appearance(
            session.view, scene.colours, scene.crt, is_flashed(frame), not session.player.busy
        )
        surface.blit(self._cached_layer("picture", self._render_frame, frame, appearance), (0, 0))
        if "brush" in session.shown:
            self._draw_brush(surface, session)
            return
        if "fissures" in session.shown:
            self._draw_fissures(surface, session)
        if "mesh" in session.shown:
            self._draw_mesh(surface, session)
        if "wipe" in session.shown:
            self._draw_wipe(canvas, surface, session)
        if "lineage" in session.shown:
            self._draw_lineage(surface, canvas.scale, session)
        self._draw_captions(canvas, frame, session)

    def _render_frame(self, frame: Frame, appearance: _Appearance) -> pygame.Surface:
        size, view = self.rect.size, appearance.view
        colours = frame.colours(appearance.palette, appearance.flashed)
        if appearance.on_crt:
            lines = ROWS * view.height / SCREEN.height
            first_line = ROWS * (SCREEN.top - view.top) / SCREEN.height
            pixels = crt.apply_crt_effect(frame.sample(size, view), colours, lines, first_line)
            return pygame.image.frombuffer(pixels.data, size, "RGBX")
        sample_size = self._sample_size(frame, appearance)
        picture = pygame.Surface(sample_size, depth=32)  # smoothscale cannot take a palette.
        picture.blit(_indexed_surface(frame.sample(sample_size, view), colours), (0, 0))
        return picture if sample_size == size else pygame.transform.smoothscale(picture, size)

    def _sample_size(self, frame: Frame, appearance: _Appearance) -> Size:
        """Return the size at which to sample a frame, before it is averaged down to fit."""
        width, height = self.rect.size
        fraction_in_view = appearance.view.width / frame.extent.width
        pixels_in_view = np.multiply(frame.pixels.shape[::-1], fraction_in_view)
        magnification = (width, height) / pixels_in_view
        if isinstance(frame, ScreenFrame) and magnification.max() < _MAX_SMOOTHED_MAGNIFICATION:
            # Sampling at a whole magnification makes all of the frame's pixels the same size.
            columns, rows = np.ceil(magnification - 1e-9) * pixels_in_view
            return round(columns), round(rows)
        if appearance.is_still and pixels_in_view[0] > width:
            return 2 * width, 2 * height
        return width, height

    def _draw_fissures(self, surface: pygame.Surface, session: Session) -> None:
        """Dim the picture, and mark in white the pixels that no triangle will paint."""
        scene = session.scene
        fissures = session.background_result("fissures", lambda: _fissures_of(scene))
        if fissures is not None:
            layer = self._cached_layer("fissures", self._render_fissures, fissures, session.view)
            dim(surface)
            surface.blit(layer, (0, 0))

    def _render_fissures(self, fissures: Bytes, view: View) -> pygame.Surface:
        values = sample_grid(fissures, SCREEN, *view.pixel_centres(self.rect.size))
        layer = _indexed_surface(values, [BACKGROUND, _FISSURE_COLOUR])
        layer.set_colorkey(0)
        return layer

    def _draw_mesh(self, surface: pygame.Surface, session: Session) -> None:
        scene = session.scene
        triangles = session.background_result("mesh", lambda: _mesh_of(scene))
        if triangles is not None:
            layer = self._cached_layer("mesh", self._render_mesh, triangles, session.view, session)
            surface.blit(layer, (0, 0))

    def _render_mesh(self, triangles: Floats, view: View, session: Session) -> pygame.Surface:
        """Return the outlines of the triangles in view, or show a notice if there are too many."""
        layer = pygame.Surface(self.rect.size, pygame.SRCALPHA)
        bottom_left = view.left, view.top - view.height
        low = triangles.min(axis=1) - bottom_left
        high = triangles.max(axis=1) - bottom_left
        in_view = triangles[((high > 0) & (low < (view.width, view.height))).all(axis=1)]
        if len(in_view) > _MAX_MESH_TRIANGLES:
            session.show_notice("The mesh is too fine to draw at this scale. Press Z to zoom in.")
            return layer
        for corners in self._to_pixels(in_view, view):
            pygame.draw.lines(layer, _MESH_COLOUR, True, corners)
        return layer

    def _draw_wipe(self, canvas: Canvas, surface: pygame.Surface, session: Session) -> None:
        """Cover one side with the other rendering, so that the emulated one is on the left."""
        scene = session.scene
        try:
            other_frame = session.other_rendering_frame()
        except Error as error:
            session.shown.discard("wipe")
            session.show_notice(str(error))
            return
        if other_frame is None:
            return
        appearance = _Appearance(
            session.view,
            scene.colours,
            on_crt=scene.crt and scene.modern,
            flashed=False,
            is_still=not session.busy,
        )
        layer = self._cached_layer("wipe", self._render_frame, other_frame, appearance)
        width, height = self.rect.size
        split = round(session.wipe_position * width)
        covered = pygame.Rect((0, 0, split, height) if scene.modern else (split, 0, width, height))
        surface.blit(layer, covered, covered)

        x = (self.rect.left + split) / canvas.scale
        top = self.rect.top / canvas.scale
        canvas.draw_box(Box(x - 1, top, 2, height / canvas.scale), ACCENT)
        canvas.draw_box(Box(x - 90, top + 8, 180, 24), ACCENT, radius=12)
        canvas.draw_text(x, top + 12, "BBC Micro ◂ ▸ Modern", BACKGROUND, align=0.5)

    def _draw_lineage(self, surface: pygame.Surface, scale: float, session: Session) -> None:
        """Outline the triangle that was painted last, and each one that it was divided from."""
        snapshot = session.player.snapshot
        lineage = snapshot.debug_state.lineage if snapshot else None
        if lineage is None:
            return
        for depth, corners in enumerate(self._to_pixels(lineage, session.view), 1):
            colour = ACCENT if depth == len(lineage) else TEXT
            pygame.draw.lines(surface, BACKGROUND, True, corners, round(4 * scale))
            pygame.draw.lines(surface, colour, True, corners, round(2 * scale))

    def _draw_captions(self, canvas: Canvas, frame: Frame, session: Session) -> None:
        colour = session.scene.colours.ink
        for x, y, caption in frame.captions:
            left, top = np.add(self._to_pixels(np.array([x, y]), session.view), self.rect.topleft)
            if self.rect.collidepoint(left + 1, top + 1):
                canvas.draw_text(left / canvas.scale + 12, top / canvas.scale + 10, caption, colour)

    def _draw_brush(self, surface: pygame.Surface, session: Session) -> None:
        """Draw a ring of the brush's size around the pointer."""
        if session.pointer and session.painter:
            centre = self._to_pixels(np.array(session.pointer), session.view)
            radius = session.painter.radius * self.rect.width / session.view.width
            pygame.draw.circle(surface, BACKGROUND, centre, radius + 2, 4)
            pygame.draw.circle(surface, ACCENT, centre, radius + 1, 2)


def _indexed_surface(values: Bytes, colours: list[RGB]) -> pygame.Surface:
    rows, columns = values.shape
    surface = pygame.image.frombuffer(values.tobytes(), (columns, rows), "P")
    surface.set_palette(colours)
    return surface


def _fissures_of(scene: Scene) -> Bytes | None:
    return scene.fissures() if isinstance(scene, HasMesh) else None


def _mesh_of(scene: Scene) -> Floats | None:
    return scene.mesh_triangles() if isinstance(scene, HasMesh) else None
