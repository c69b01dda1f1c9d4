"""An exercise made from a seed, as a student works it."""

from playwright.sync_api import expect

from tests.browser.harness import button_named, check_answers
from tests.input.practice.oracle import answer_in


def test_the_folded_solution_gives_the_answer_that_is_marked_right(jupyter, page):
    jupyter.run(page, "import nyqwidget as nq\nnq.exercise(seed='your name', topic='integrators')")
    widget, solution = page.locator(".nyq"), page.locator(".nyq-solution")
    expect(solution).to_be_hidden()
    button_named(page, "worked solution").click()
    expect(solution).to_contain_text("That makes Z")
    assert solution.evaluate("x => x.scrollWidth <= x.clientWidth + 1"), "the text is cut"
    P, C, stable = answer_in(solution.inner_text())
    for turns, feedback in ((C + 1, "C is wrong"), (C, "Right: the loop is")):
        check_answers(page, str(P), str(turns).replace("-", "−"), "yes" if stable else "no")
        expect(widget).to_contain_text(feedback)
    expect(widget).not_to_contain_text("is wrong")
    expect(widget.locator(".nyq-headline")).to_contain_text("Stable" if stable else "Unstable")
