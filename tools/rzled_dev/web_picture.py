"""`python -m rzled_dev.web_picture URL docs/images/web_page.png` photographs a light's page.

For the URL, start `rzled run firmware/examples/wifi_lamp.py --listen`.
"""

import io
import shutil
import sys

from PIL import Image
from playwright.sync_api import sync_playwright

_HEIGHT_PX, _WIDTHS_PX, _GAP_PX = 740, (360, 880), 20
_STATE = {"on": True, "bri": 170, "seg": {"fx": 6, "col": ["0080FF"]}}


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    url, path = sys.argv[1:]
    sheet = Image.new("RGBA", (sum(_WIDTHS_PX) + _GAP_PX, _HEIGHT_PX))
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        for width_px, left_px in zip(_WIDTHS_PX, (0, _WIDTHS_PX[0] + _GAP_PX), strict=True):
            tab = browser.new_page(viewport={"width": width_px, "height": _HEIGHT_PX})
            tab.request.post(url + "json/state", data=_STATE)
            tab.goto(url)
            tab.get_by_label("fire").wait_for()
            sheet.paste(Image.open(io.BytesIO(tab.screenshot())), (left_px, 0))
    sheet.save(path, optimize=True)


if __name__ == "__main__":
    main()
