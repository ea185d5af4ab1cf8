"""Holding a section of the tutorial to what its reader has on the screen."""

import re
from pathlib import Path

TUTORIAL = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8")
_FIGURE = r"(?:A\$)?\d(?:[\d,.]*\d)?(?:[kM%]| t\b| nights)?"
# Text counts only if its first line is on the screen, with nothing over it.
_IN_SIGHT = """() => {
    const texts = [], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    for (const range = new Range(); walker.nextNode(); ) {
        range.selectNode(walker.currentNode);
        const [line] = range.getClientRects();
        if (!line) continue;
        const top = document.elementFromPoint(line.x + line.width / 2, line.y + line.height / 2);
        if (top?.contains(walker.currentNode)) texts.push(walker.currentNode.data.trim());
    }
    return texts;
}"""


class Reader:
    def __init__(self, page, heading):
        self.page, self.seen = page, []
        (section,) = (part for part in TUTORIAL.split("\n## ") if part.startswith(heading))
        self.steps = [" ".join(step.split()) for step in re.split(r"\n\d\. ", section)[1:]]

    def look(self):
        self.seen += self.page.evaluate(_IN_SIGHT)

    def has_done(self, step):
        """Its bold labels and its figures must have been in sight since the step before."""
        self.look()
        text = self.steps[step - 1]
        assert {*re.findall(r"\*\*(.+?)\*\*", text)} - {*self.seen} == set()
        quoted = re.findall(_FIGURE, re.sub(r"\*\*.+?\*\*|`.+?`", "", text))
        assert {*quoted} - {*re.findall(_FIGURE, " | ".join(self.seen))} == set()
        self.seen = self.page.evaluate(_IN_SIGHT)
