"""Working a report's controls."""


def settle(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def picture(page):
    settle(page)
    return page.evaluate("document.getElementById('map').toDataURL()")


def set_level(page, level):
    stops = page.evaluate("JSON.parse(document.getElementById('data').textContent).levels")
    page.locator("#level").fill(str(stops.index(level)))


def assert_counts_match(page, sweep):
    statistics, plans = list(sweep.statistic.unique()), list(sweep.plan.unique())
    for row in sweep.itertuples():
        page.select_option("#statistic", index=statistics.index(row.statistic))
        if len(plans) > 1:
            page.select_option("#plan", index=plans.index(row.plan))
        page.select_option("#procedure", row.procedure)
        set_level(page, row.level)
        assert page.inner_text("#count") == f"{row.selected:,}", row


def find(page, text):
    page.fill("#precinct-id", text)
    page.press("#precinct-id", "Enter")


def facts(page):
    terms, values = (page.locator(f"#precinct {tag}").all_inner_texts() for tag in ("dt", "dd"))
    return dict(zip(terms, values, strict=True))
