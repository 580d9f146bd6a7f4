import itertools

import matplotlib.image
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from projavg._model.statistic import Statistic

import projavg
import toy
from projavg._model.outputs import FIGURES
from projavg._present.figures import charts, contrast_maps, plan_maps
from projavg._present.figures.page import house_style
from projavg._present.figures.scales import contrast_scale, value_scale
from stages import TABLES, Run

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
    study = toy.study(
        tmp_path_factory.mktemp("figures"),
        statistics=statistics,
        title=LONG,
        figures={"inset": inset},
    )
    return Run(study, levels=[0.001, 0.05, 0.3]).through([*TABLES, "prepare_shapes"])


def drawn_texts(figure, monkeypatch):
    boxes, draw = [], Text.draw

    def recording(text, renderer):
        if text.get_visible() and text.get_text():
            boxes.append((text.get_text(), text.get_window_extent(renderer).padded(-1)))
        draw(text, renderer)

    monkeypatch.setattr(Text, "draw", recording)
    figure.set_dpi(200)
    FigureCanvasAgg(figure).draw()
    return boxes


@pytest.mark.parametrize("name", FIGURES)
def test_no_label_is_clipped_or_collides(done, name, monkeypatch):
    (draw,) = (getattr(m, name) for m in (charts, contrast_maps, plan_maps) if hasattr(m, name))
    with house_style():
        figure = draw(done.results, 0)
        texts = drawn_texts(figure, monkeypatch)
    assert any(r"$\frac{" in text for text, _ in texts)
    assert [text for text, box in texts if figure.bbox.count_contains(box.corners()) < 4] == []
    pairs = itertools.combinations(texts, 2)
    assert [(one, other) for (one, a), (other, b) in pairs if a.overlaps(b)] == []


def test_files_are_repeatable_and_embed_real_fonts(done):
    def draw():
        files = [done.folder / f"figure.{suffix}" for suffix in ("pdf", "png", "svg")]
        done.script(
            "draw_figure", {"files": files}, {"plan": "enacted", "level": "0.3"}, figure="selection"
        )
        return [path.read_bytes() for path in files]

    first = draw()
    assert first == draw()
    assert b"/Type3" not in first[0]
    assert matplotlib.image.imread(done.folder / "figure.png").shape[1] == 5.5 * 300


def test_the_answer_names_the_compared_plans_panel(done):
    done.script("reveal_lineup", {"answer": done.folder / "answer.txt"}, {"plan": "enacted"})
    place = done.results.lineup(0).index(0)
    assert f"enacted is panel {place + 1}:" in (done.folder / "answer.txt").read_text()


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
