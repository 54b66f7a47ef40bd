"""Every view passes axe-core, and fits its screen: light, dark and on a phone."""

import shutil
import subprocess

import pytest

from tests.system.console.tour import views

SCREENS = {"light": (1280, "light"), "dark": (1280, "dark"), "phone": (360, "light")}
VIOLATIONS = """async () => (await axe.run()).violations.flatMap(
  ({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))"""
# Charts are drawn in the frame after they get their width.
COLLIDING_LABELS = """async () => {
  await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
  const touch = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  return [...document.querySelectorAll("svg.line-chart, svg.axis")].flatMap((chart) => {
    const texts = [...chart.querySelectorAll("text")];
    const boxes = texts.map((text) => text.getBoundingClientRect());
    return texts
      .filter((_, at) => boxes.slice(0, at).some((box) => touch(box, boxes[at])))
      .map((text) => `colliding label: ${text.textContent}`);
  });
}"""
OVERFLOW = "document.documentElement.scrollWidth > innerWidth ? ['wider than the screen'] : []"


@pytest.fixture(scope="module")
def axe(tmp_path_factory):
    if not shutil.which("npm"):
        pytest.skip("npm is not installed")
    folder = tmp_path_factory.mktemp("axe")
    (folder / "package.json").write_text("{}")
    command = ["npm", "install", "--silent", "--no-audit", "axe-core@4.14.1"]
    subprocess.run(command, cwd=folder, check=True)
    return (folder / "node_modules/axe-core/axe.min.js").read_text(encoding="utf-8")


@pytest.mark.parametrize("screen", SCREENS)
def test_every_view_is_accessible_and_fits(page, server, claims, axe, screen):
    width, scheme = SCREENS[screen]
    page.set_viewport_size({"width": width, "height": 800})
    page.emulate_media(color_scheme=scheme)
    page.add_init_script(axe)
    faults = {
        view: found
        for view in views(page, server, claims)
        if (
            found := [
                f
                for check in (COLLIDING_LABELS, OVERFLOW, VIOLATIONS)
                for f in page.evaluate(check)
            ]
        )
    }
    assert faults == {}
