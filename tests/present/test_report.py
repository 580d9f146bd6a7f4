import json

import pytest

import toy
from report_page import assert_counts_match, picture, set_level, settle
from stages import Run

MARKUP = '</script><b>$x$ "it\'s" & <!-- {{ 7 * 7 }}'


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    table = toy.precincts().assign(typical=toy.plans(seed=9)[0])
    table[MARKUP] = table.enacted.map({1: MARKUP, 2: "=1+1", 3: "a/b"})
    table.loc[27, "GEOID"] = MARKUP
    table.to_file(folder / "map.gpkg")
    toy.wide(toy.plans(300)).assign(GEOID=table.GEOID).to_csv(folder / "plans.csv", index=False)
    statistics = {
        MARKUP: {"formula": "ndv / (ndv + nrv)", "palette": "party"},
        "shape": "polsby_popper",
    }
    study = toy.study(
        folder, compare=[MARKUP, "typical"], statistics=statistics, title=MARKUP, credit=MARKUP
    )
    run = Run(study, levels=[0.0025, 0.05, 0.33, 1]).through()
    run.report()
    return run


@pytest.fixture
def page(done, open_report):
    return open_report(done.folder / "report.html")


def test_the_sliders_count_is_that_of_the_sweep(page, done):
    assert done.table("sweep").selected.nunique() > 3
    assert_counts_match(page, done.table("sweep"))


def test_every_control_redraws_the_map(page):
    pictures = [picture(page)]
    for control, value in [
        ("#layer", "z"),
        ("#layer", "average"),
        ("#statistic", "1"),
        ("#plan", "1"),
    ]:
        page.select_option(control, value)
        pictures.append(picture(page))
    set_level(page, 1)
    pictures.append(picture(page))
    page.click("#zoom-in")
    assert len({*pictures, picture(page)}) == 7
    page.click("#zoom-reset")
    assert picture(page) == pictures[-1]


def test_labels_stay_text(page):
    page.fill("#precinct-id", MARKUP)
    page.press("#precinct-id", "Enter")
    for selector in (
        "h1",
        "#precinct h3",
        "#lineup-plan",
        "#plan option",
        "#districts tbody th",
        ".plan-label",
    ):
        assert MARKUP in page.locator(selector).all_text_contents(), selector
    assert page.locator("b").count() == 0


def test_clicking_a_precinct_shows_its_numbers_and_histogram(page, done):
    page.locator("#map").click(position={"x": 40, "y": 40})
    row = done.table("precincts").iloc[0]
    assert page.inner_text("#precinct h3") == row["id"] == "0101"
    facts = dict(
        zip(
            *(page.locator(f"#precinct {tag}").all_inner_texts() for tag in ("dt", "dd")),
            strict=True,
        )
    )
    assert (facts["Ensemble average"], facts["q"]) == (f"{100 * row.average:.3g}%", f"{row.q:.3g}")
    bars = page.locator(".histogram rect title").all_text_contents()
    assert sum(int(bar.split()[0]) for bar in bars) == 300


def test_by_keyboard_alone(page):
    page.focus("#procedure")
    page.keyboard.press("Tab")
    page.keyboard.press("End")
    assert (page.inner_text("#level-value"), page.inner_text("#count")) == ("100%", "48")
    for key in ("Tab", "ArrowRight", "ArrowDown", "+", "Enter"):
        page.keyboard.press(key)
    assert page.inner_text("#precinct h3") == "0405"


def test_the_lineups_answer_is_hidden_until_asked_for(page, done):
    assert page.locator("#lineup canvas").count() == 8
    assert (page.inner_text("#answer"), page.locator("figure.answer").count()) == ("", 0)
    page.press("#reveal", "Enter")
    assert page.inner_text("figure.answer") == str(done.results.examples.place + 1)


def test_phone_width(done, open_report):
    page = open_report(done.folder / "report.html", width=340)
    settle(page)
    assert page.evaluate("document.documentElement.scrollWidth") == 340
    assert page.locator("#map").bounding_box()["width"] > 280


def test_the_findings_say_only_what_the_tables_do(page, done):
    sweep = (
        done.table("sweep")
        .query("procedure == 'st' and level == 0.05")
        .sort_values("plan", kind="stable")
    )
    findings = page.locator(".findings li").all_inner_texts()
    assert 0 in set(sweep.selected) != {0}
    for text, selected in zip(findings, sweep.selected, strict=True):
        assert (f"{selected} of 48 precincts" if selected else "No precinct stands out") in text
    assert "too small for a level of 0.25%" in page.inner_text("#findings .cautions")


def test_a_map_without_polygons(run, tmp_path, open_report):
    (tmp_path / "graph.json").write_text(json.dumps(toy.graph()))
    done = run(map="graph.json").through()
    page = open_report(done.report())
    assert "no polygons" in page.inner_text("#explore")
    assert page.locator("canvas").count() == 0
    assert_counts_match(page, done.table("sweep"))
