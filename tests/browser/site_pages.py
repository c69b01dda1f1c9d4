"""Use a page of the static site as a reader does, with the network out of reach."""

from tests.browser.harness import open_page
from tests.export.site.notebooks import number

THUMB = 20  # pixels across


def open_offline(browser, home, **options):
    """Return a page that can load only what lies under this address, and logs any other try."""
    page = open_page(browser, **options)

    def route(call):
        if call.request.url.startswith(home):
            call.continue_()
        else:
            page.logged_errors.append(f"asked for {call.request.url}")
            call.abort()

    page.route("**/*", route)
    return page


class Shown:
    """One picture, once its frames have come."""

    def __init__(self, page, index):
        self.page, self.box = page, page.locator(".picture").nth(index)
        self.box.scroll_into_view_if_needed()
        self.box.and_(page.locator(".ready")).wait_for()

    def slider(self, label):
        return self.box.get_by_role("slider", name=label, exact=True)

    def press(self, label):
        self.box.get_by_role("button", name=label, exact=True).click()

    def words(self, slot):
        return self.box.locator(f"[data-slot={slot}]").text_content()

    def values(self):
        read = "x => x.map(y => [y.parentNode.firstElementChild.textContent, y.value])"
        return {name: number(x) for name, x in self.box.locator("output").evaluate_all(read)}

    def drag(self, label, *shares):
        """Hold the mouse down, and yield at each of these shares of the slider's length."""
        slider, mouse = self.slider(label), self.page.mouse
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        for i, share in enumerate(shares):
            x = box["x"] + THUMB / 2 + share * (box["width"] - THUMB)
            mouse.move(x, box["y"] + box["height"] / 2)
            if not i:
                mouse.down()
            yield self.values()
        mouse.up()

    def move(self, label, share):
        return list(self.drag(label, share))[-1]

    def step_to(self, label, value):
        slider = self.slider(label)
        slider.focus()
        key = "ArrowRight" if self.values()[label] < value else "ArrowLeft"
        while (before := self.values()[label]) != value:
            self.page.keyboard.press(key)
            assert self.values()[label] != before, f"{label} has no stop at {value}"


def overflow(page):
    """Return by how many pixels the page is wider than its window."""
    return page.evaluate("document.documentElement.scrollWidth - innerWidth")
