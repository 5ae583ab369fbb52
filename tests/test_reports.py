"""Reports say the verdict first, and users' text stays text."""

import io
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt
from rich.console import Console

import solver
from solver.api.output import write_whole
from solver.render.terminal import show_audit

NASTY = "<script>alert(1)</script> [red]x[/red] *y* | \\input{z} $%&_^~ ]]> \x1b[31m 漢"
FILE = """
[families."<i>f</i>"]
description = TEXT
steps = { "<U>" = [1, 1], "[b]" = [1, -1] }

[maps.same]
rules = []

[claims.TEXT]
description = TEXT
notes = [TEXT]
map = "same"
from = { family = "<i>f</i>" }
to = { family = "classic-dyck" }

[claims.table]
family = "classic-motzkin"
table = [[1], [1, 7]]

[claims.formula]
sequence = "Catalan"
formula = "a(n) = Sum_{k=0..floor(n/2)} binomial(n,k)^2/sqrt(2)"
"""


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    quoted = '"' + NASTY.replace("\\", "\\\\").replace("\x1b", "\\u001b") + '"'
    (folder / "mine.toml").write_text(FILE.replace("TEXT", quoted), encoding="utf-8")
    audits = {
        "mine": solver.verify(folder / "mine.toml", n=2),
        "paper": solver.verify(claims=["table-14", "theorem-5.4", "theorem-5.8"], n=2),
    }
    for name, audit in audits.items():
        for ending in ("html", "md", "tex", "xml"):
            solver.write_report(audit, folder / f"{name}.{ending}")
    return folder, audits


def test_the_terminal_shows_text_as_text(reports):
    output = io.StringIO()
    show_audit(Console(file=output, width=200), reports[1]["mine"])
    assert "[red]x[/red]" in output.getvalue()
    assert "\x1b" not in output.getvalue()


def test_markdown_shows_text_as_text(reports):
    page = (
        MarkdownIt()
        .enable(["table", "strikethrough"])
        .render((reports[0] / "mine.md").read_text("utf-8"))
    )
    assert "&lt;script&gt;alert(1)&lt;/script&gt; [red]x[/red] *y* |" in page
    assert not any(tag in page for tag in ("<script", "<i>", "<em>"))
    assert "<s>7</s> <strong>1</strong>" in page


def test_junit_fails_only_what_is_unexpected(reports):
    mine, paper = (
        ElementTree.parse(reports[0] / f"{name}.xml").getroot() for name in ("mine", "paper")
    )
    assert (mine.get("failures"), paper.get("failures"), paper.get("tests")) == ("3", "0", "10")
    assert mine.find(".//testcase").get("name").startswith("<script>")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("name", ["mine", "paper"])
def test_latex_compiles(reports, name):
    command = [
        "pdflatex",
        "-halt-on-error",
        "-interaction=nonstopmode",
        "-no-shell-escape",
        f"{name}.tex",
    ]
    done = subprocess.run(command, cwd=reports[0], capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1000:]


def test_latex_has_the_corrected_table_and_no_command_of_the_users(reports):
    assert r"& \textbf{521} &" in (reports[0] / "paper.tex").read_text("utf-8")
    assert r"\input" not in (reports[0] / "mine.tex").read_text("utf-8")


BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)


@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
def test_the_page_in_a_browser(reports):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER)
        page = browser.new_context(offline=True, viewport={"width": 420, "height": 800}).new_page()
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((reports[0] / "paper.html").as_uri())
        assert len(requests) == 1
        assert page.locator("h2").first.inner_text() == "Errors in the paper, confirmed"
        assert page.locator("td.wrong").first.inner_text().split() == ["520", "521"]
        assert page.locator("mfrac").first.bounding_box()["height"] > 30
        assert page.locator("figure svg").first.is_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 420
        colours = []
        for media, scheme in (("screen", "light"), ("screen", "dark"), ("print", "dark")):
            page.emulate_media(media=media, color_scheme=scheme)
            colours.append(page.evaluate("getComputedStyle(document.body).backgroundColor"))
        assert colours[0] == colours[2] != colours[1]
        page.goto((reports[0] / "mine.html").as_uri())
        assert page.locator("script, i").count() == 0
        assert "<script>alert(1)</script>" in page.inner_text("body")
        browser.close()


def test_paths_draw_themselves(lacepath, tmp_path):
    path, image = solver.apply_map("phi", "U U H D D")
    assert ElementTree.fromstring(image._repr_svg_())[0].text == "motzkin-Q: N U D S"
    assert "(0,0) -- (1,1) -- (2,2) -- (3,2) -- (4,1) -- (5,0)" in path.tikz()
    lacepath("paths", "--family", "dyck-Q", "--n", 2, "--m", 0, "--output", "all.svg")
    assert len(ElementTree.parse(tmp_path / "all.svg").getroot()) == 1 + 7


def test_a_file_is_written_whole_or_not_at_all(write):
    def interrupted():
        yield "half"
        raise KeyboardInterrupt

    path = write("old", "report.md")
    with pytest.raises(KeyboardInterrupt):
        write_whole(path, interrupted())
    assert [(p.name, p.read_text()) for p in path.parent.iterdir()] == [("report.md", "old")]
