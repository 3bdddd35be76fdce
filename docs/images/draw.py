"""Draws the README's pictures: `make pictures`. The screenshot needs Chromium and its driver."""

from pathlib import Path
from tempfile import TemporaryDirectory

import fsspnet
from tests.browser import open_browser

HERE = Path(__file__).parent


def main() -> None:
    fsspnet.plot(fsspnet.run(n=40), HERE / "diagram.png")
    with TemporaryDirectory() as folder, open_browser() as browser:
        page = Path(folder, "run.html")
        run = fsspnet.run(topology="ring", bits=1, n=16, workers=3, faults="flip 4 left at 7")
        fsspnet.plot(run, page)
        browser.get(page.as_uri())
        browser.save_screenshot(str(HERE / "page.png"))


if __name__ == "__main__":
    main()
