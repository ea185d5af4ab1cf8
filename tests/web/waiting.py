"""Playwright's `expect`, made cheap to wait on.

While its element is missing, each try describes the whole page for an error that seldom comes. So
the element is waited for first.
"""

from playwright import sync_api

_NEEDS = {
    "to_be_visible": "visible",
    "to_contain_text": "attached",
    "to_have_text": "attached",
    "to_have_value": "attached",
}


class _Expectation:
    def __init__(self, locator):
        self._locator = locator

    def __getattr__(self, name):
        if name in _NEEDS:
            self._locator.first.wait_for(state=_NEEDS[name])
        return getattr(sync_api.expect(self._locator), name)


def expect(subject):
    is_locator = isinstance(subject, sync_api.Locator)
    return _Expectation(subject) if is_locator else sync_api.expect(subject)
