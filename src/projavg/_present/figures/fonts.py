"""Finding fonts for text that the house font lacks."""

from contextlib import suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from projavg._model.messages import log

HOUSE_FONT = "DejaVu Sans"


def add_fallback_fonts(figure: Figure) -> None:
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    wanted = {c for text in texts for c in text.get_text() if c.isprintable()}
    missing, families = _lacked_by(font_manager.findfont(HOUSE_FONT), wanted), [HOUSE_FONT]
    fonts = font_manager.fontManager.ttflist if missing else []
    for font in sorted(fonts, key=lambda font: ("Sans" not in font.name, font.name, font.fname)):
        if "Last Resort" not in font.name and font.name not in families:  # that has only boxes
            if (still_missing := _lacked_by(font.fname, missing)) != missing:
                families.append(font.name)
            if not (missing := still_missing):
                break
    for text in texts:
        text.set_fontfamily(families)
    if missing:
        log.warning(
            "No font on this machine has some characters of the study's text, so the figures show "
            "boxes for them. Install one that does, such as Noto Sans CJK, and delete the figures "
            "and Matplotlib's font cache. The report is not affected."
        )


def _lacked_by(font_file: str, characters: set[str]) -> set[str]:
    with suppress(OSError, RuntimeError):
        font = font_manager.get_font(font_file)
        return {c for c in characters if not font.get_char_index(ord(c))}
    return characters
