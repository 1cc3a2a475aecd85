"""What the browser tests do again and again."""

PHONE = {"viewport": {"width": 375, "height": 740}, "has_touch": True}
TABLET = {"viewport": {"width": 768, "height": 1024}, "has_touch": True}
MAN_DIAL = {"gauge": {"unit": "0.01mm", "positions": "man"}}


def cell(page, throw, label):
    return page.get_by_label(f"Throw {throw} {label}", exact=True)


def type_throw(page, throw, values):
    cell(page, throw, "B1").focus()
    for value in values.split():
        page.keyboard.type(value)
        page.keyboard.press("Enter")


def result(page, throw):
    return page.locator(f".throw-row[data-throw='{throw}'] .result:not(.pending)")


def save(page):
    page.get_by_role("button", name="Save survey").click()


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def follow(scope, name):
    scope.get_by_role("link", name=name, exact=True).click()


def save_if_doubted(page):
    """For made-up readings, which no real shaft need fit."""
    anyway = page.get_by_role("button", name="Save anyway")
    anyway.or_(page.locator("#receipt .headline")).wait_for()
    if anyway.is_visible():
        anyway.click()
