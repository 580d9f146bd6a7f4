import io
import itertools
from pathlib import Path

import matplotlib.image
import numpy as np
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.text import Text

import drawn
import projavg
import shared_study
import toy
from processes import ROOT
from projavg._model.wording import Statistic
from projavg._present.figures.page import Page, house_style, save
from projavg._present.figures.scales import contrast_scale, value_scale
from stages import Run

AT_LEVEL = {"plan": "enacted", "level": "0.3"}
FIGURES = [path.stem for path in (ROOT / "scripts").glob("draw_*.py")]
LONG = r"$\frac{ 100% <b> of a label that goes on for rather longer than any label should $"


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    statistics = {
        "share": {"formula": "ndv / (ndv + nrv)", "palette": "party", "label": LONG},
        "people": "pop",
        "constant": "ndv / ndv",
        "chance": "win_probability(ndv / (ndv + nrv))",
    }
    inset = {"label": LONG, "center": [-92.97, 40.63], "width_km": 2}
    folder = tmp_path_factory.mktemp("figures")
    compare = [{"name": "enacted", "label": LONG}, "proposal.csv"]
    study = shared_study.write(
        folder, statistics=statistics, title=LONG, figures={"inset": inset}, compare=compare
    )
    return Run(study, levels=[0.001, 0.05, 0.3], figure_formats=["pdf", "png", "svg"])


def drawn_texts(figure, monkeypatch):
    monkeypatch.undo()
    boxes, draw = [], Text.draw

    def recording(text, renderer):
        if text.get_visible() and text.get_text():
            boxes.append((text.get_text(), text.get_window_extent(renderer).padded(-1)))
        draw(text, renderer)

    monkeypatch.setattr(Text, "draw", recording)
    figure.set_dpi(200)
    FigureCanvasAgg(figure).draw()
    return boxes


@pytest.mark.parametrize("name", sorted(FIGURES))
def test_no_label_is_clipped_or_collides(done, name, monkeypatch):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    done.script(
        name, **{"draw_comparison": {}, "draw_selection": AT_LEVEL}.get(name, {"plan": "enacted"})
    )
    with house_style():
        texts = drawn_texts(figure := figures[0], monkeypatch)
    assert any(r"$\frac{" in text for text, _ in texts)
    assert [text for text, box in texts if figure.bbox.count_contains(box.corners()) < 4] == []
    pairs = itertools.combinations(texts, 2)
    assert [(one, other) for (one, a), (other, b) in pairs if a.overlaps(b)] == []


def test_files_are_repeatable_and_embed_real_fonts(done):
    def draw():
        return [
            Path(path).read_bytes() for path in done.script("draw_selection", **AT_LEVEL).outputs
        ]

    pdf, png, _ = first = draw()
    assert first == draw()
    assert (b"/Type3" in pdf, b"/Image" in pdf.replace(b"/ImageB /ImageC /ImageI", b"")) == (
        False,
        False,
    )
    assert matplotlib.image.imread(io.BytesIO(png)).shape[1] == 5.5 * 300


@pytest.mark.parametrize(
    ("text", "warns"), [("Δήμος Київ", False), ("⌓ ⏣", False), ("\U00012000", True)]
)
def test_text_falls_back_to_a_font_that_has_it_or_warns(text, warns, caplog, monkeypatch):
    bundled = [
        own for own in fontManager.ttflist if own.fname.startswith(matplotlib.get_data_path())
    ]
    monkeypatch.setattr(fontManager, "ttflist", bundled)
    with house_style():
        save(figure := Page(3, text, "").finish(""), [])
    assert ("No font on this machine" in caplog.text) == warns
    assert (len(figure.texts[0].get_fontfamily()) > 1) == (text[0] == "⌓")


def test_a_sliver_between_precincts_is_no_border():
    table = toy.precincts()
    ring = shapely.get_coordinates(table.geometry[19])
    dented = np.insert(ring, 1, (ring[0] + ring[1]) / 2 - (8, 0), axis=0)
    table.loc[19, "geometry"] = shapely.Polygon(dented)
    assert table.geometry[19].area == 1e6 - 4000
    axes = projavg.plot_map(table, table.ndv, ax=Figure().subplots(), colorbar=False)
    assert drawn.border_length(axes) == pytest.approx(28_000)


@pytest.mark.parametrize("seed", range(5))
def test_dissolving_keeps_every_precinct_its_own_colour(seed):
    values = np.random.default_rng(seed).integers(-1, 2, 48)  # with islands and corners that touch
    figure = Figure()
    axes = projavg.plot_map(
        toy.precincts(), values, selected=values > 0, ax=figure.subplots(), limits=1
    )
    drawn.assert_shows(axes, *drawn.colour_bars(figure), values)
    assert drawn.hatched(axes).tolist() == (values > 0).tolist()


def painted(values, **layers):
    """The colours in the middle of each precinct, and across the line between 0101 and 0102."""
    figure, table = Figure((8, 6), dpi=150), toy.precincts()
    axes = projavg.plot_map(
        table, values, ax=figure.add_axes((0, 0, 1, 1)), colorbar=False, **layers
    )
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, :3].astype(int)

    def around(x, y):
        column, row = axes.transData.transform((x, y)).astype(int)
        return pixels[row - 20 : row + 20, column - 20 : column + 20].reshape(-1, 3)

    return [around(point.x, point.y) for point in table.centroid], around(501_000, 4_500_500)


def test_colours_and_hatching_land_on_the_right_precincts():
    values, selected = np.where(np.arange(48) % 5, 0.1, -0.1), np.arange(48) % 7 == 3
    middles, _ = painted(values, selected=selected, palette="party")
    assert [np.median(m[:, 2] - m[:, 0]) > 0 for m in middles] == (values > 0).tolist()
    assert [np.ptp(m, axis=0).max() > 50 for m in middles] == selected.tolist()


def test_neighbours_have_no_seam_but_districts_have_a_border():
    values = np.linspace(0.5, 1, 48)
    assert np.ptp(painted(values, limits=1)[1], axis=0).max() < 10
    assert painted(values, limits=1, plan=np.arange(48) % 2)[1].sum(axis=1).min() < 250


def test_party_scales_are_labelled_as_in_the_paper():
    party = Statistic("", "", True, True, {"average": (0.4, 0.6), "contrast": 0.2})
    assert list(value_scale(party, np.zeros(1), "average").ticks.values())[::2] == [
        "60% R",
        "Even",
        "60% D",
    ]
    assert list(contrast_scale(party, np.zeros(1)).ticks.values()) == [
        "R+20",
        "R+10",
        "Even",
        "D+10",
        "D+20",
    ]
