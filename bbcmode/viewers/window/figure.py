"""A simple window that shows one figure, such as a comparison."""

import io

import pygame

from bbcmode.core.console import print_notice
from bbcmode.files.output import write_new_file
from bbcmode.viewers.window.display import Display


def show_figure(png: bytes, name: str) -> None:
    """Show a PNG until the user quits. The S key saves it under this name."""
    image = pygame.image.load(io.BytesIO(png))
    figure = pygame.Surface(image.get_size(), depth=32)  # smoothscale cannot take a palette.
    figure.blit(image, (0, 0))
    with Display(f"{name.title()} (press S to save, Esc to quit)", figure.get_size()) as display:
        while True:
            surface = display.surface()
            surface.fill("white")
            rect = figure.get_rect().fit(surface.get_rect())
            surface.blit(pygame.transform.smoothscale(figure, rect.size), rect)
            display.present()

            event = _wait_for_event()
            key = event.key if event.type == pygame.KEYDOWN else None
            is_closing = event.type in (pygame.QUIT, pygame.WINDOWCLOSE)
            if is_closing or key in (pygame.K_ESCAPE, pygame.K_q):
                return
            if key == pygame.K_s:
                print_notice(f"Saved {write_new_file(name, '.png', png)}.")


def _wait_for_event() -> pygame.event.Event:
    """Return the next event other than a movement of the mouse."""
    while True:
        event = pygame.event.wait(200)  # Without a timeout, Python would not notice Ctrl-C.
        if event.type not in (pygame.NOEVENT, pygame.MOUSEMOTION):
            return event
