"""A window that only shows a figure."""

import io

import pygame

from bbcmode.core.console import print_notice
from bbcmode.files.output import write_new_file
from bbcmode.viewers.window.display import Display


def show_figure(png: bytes, name: str) -> None:
    loaded = pygame.image.load(io.BytesIO(png))
    figure = pygame.Surface(loaded.get_size(), depth=32)
    figure.blit(loaded, (0, 0))
    with Display(f"{name.title()} (S saves, Esc quits)", figure.get_size()) as display:
        while True:
            surface = display.surface()
            surface.fill("white")
            place = figure.get_rect().fit(surface.get_rect())
            surface.blit(pygame.transform.smoothscale(figure, place.size), place)
            display.present()
            while (event := pygame.event.wait(200)).type in (pygame.NOEVENT, pygame.MOUSEMOTION):
                pass  # Waiting without end would keep Ctrl-C from being noticed.
            key = event.key if event.type == pygame.KEYDOWN else None
            if event.type in (pygame.QUIT, pygame.WINDOWCLOSE) or key in (
                pygame.K_ESCAPE,
                pygame.K_q,
            ):
                return
            if key == pygame.K_s:
                print_notice(f"Saved {write_new_file(name, '.png', png)}.")
