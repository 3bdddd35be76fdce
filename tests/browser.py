"""Headless Chromium, for the page's tests and its screenshot."""

import shutil

from selenium import webdriver

DRIVER = shutil.which("chromedriver")


def open_browser():
    options = webdriver.ChromeOptions()
    for flag in ("headless", "no-sandbox", "window-size=1280,860", "disable-background-networking"):
        options.add_argument(f"--{flag}")
    options.add_argument(
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"
    )
    return webdriver.Chrome(options, webdriver.ChromeService(DRIVER))
