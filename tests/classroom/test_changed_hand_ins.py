"""Hand-ins changed at random, as learners change them, keep the marks that they deserve."""

import random
import re
from dataclasses import dataclass, field

import pytest
from hand_ins import faults, filled_in, right_answer, sheet_of
from nbformat.v4 import new_code_cell

from othello_course.classroom.sheet import Sheet


@dataclass
class Work:
    sheet: Sheet
    answers: dict[str, str]
    checks: dict[str, str] = field(default_factory=dict)
    at_the_end: list[str] = field(default_factory=list)
    modules: dict[str, str] = field(default_factory=dict)

    def begin_with(self, name, line):
        """Make the function run this line first."""
        head = rf"(?m)^def {name}\(.*\):\n"
        self.answers[name], found = re.subn(head, rf"\g<0>    {line}\n", self.answers[name])
        assert found == 1

    def notebook(self):
        notebook = filled_in(self.sheet, **self.answers)
        for cell in notebook.cells:
            for name, check in self.checks.items():
                cell.source = cell.source.replace(f"{name} = check({name})", check)
        notebook.cells += map(new_code_cell, self.at_the_end)
        return notebook


def a_print_and_a_training(work, name, rng):
    work.begin_with(name, "print('here')")
    work.answers[name] = f"print(ol.train('q', games=10**9))\n{work.answers[name]}"


def helpers_of_one_name(work, name, rng):
    """Each works until the next is defined, so only functions that no other calls have one."""
    for each in work.answers:
        callers = [other for other, code in work.answers.items() if re.search(rf"\b{each}\b", code)]
        if callers == [each]:
            work.begin_with(each, f"assert helper() == {each!r}")
            work.answers[each] += f"\ndef helper():\n    return {each!r}"


def the_name_used_again(work, name, rng):
    work.at_the_end.append(rng.choice([f"{name} = 3", f"for {name} in 'ab': pass", f"del {name}"]))


def a_copy_for_the_open_project(work, name, rng):
    if name not in work.sheet.problems:
        work.at_the_end.append(f"def {name}(*given):\n    return 'changed'")


def a_timed_constant(work, name, rng):
    work.begin_with(name, "assert HALF == 0.5")
    work.answers[name] = f"%time HALF = 0.5\n{work.answers[name]}"


def two_checks_on_a_line(work, name, rng):
    first = next(iter(work.answers))
    work.checks[name] = rng.choice(
        [
            f"{first}, {name} = check({first}), check({name})",
            f"{first} = check({first}); {name} = check({name})",
        ]
    )


def a_check_inside_try(work, name, rng):
    work.checks[name] = f"try:\n    {name} = check({name})\nexcept Exception:\n    pass"


def the_whole_toolbox_at_the_end(work, name, rng):
    work.at_the_end.append("from othello_lib.toolbox import *")


def a_helper_module(work, name, rng):
    work.modules["my_helpers.py"] = "def seven():\n    return 7\n"
    work.begin_with(name, "assert my_helpers.seven() == 7")
    work.answers[name] = f"import my_helpers\n{work.answers[name]}"


CHANGES = [
    a_print_and_a_training,
    helpers_of_one_name,
    the_name_used_again,
    a_copy_for_the_open_project,
    a_timed_constant,
    two_checks_on_a_line,
    a_check_inside_try,
    the_whole_toolbox_at_the_end,
    a_helper_module,
]


def blank_answer(sheet, name):
    return f"def {name}(*given, **more):\n    ..."


def borrowed_answer(sheet, name):
    if name in sheet.problems:
        return blank_answer(sheet, name)
    theirs = f"othello_course.exercises.EXERCISES[{name!r}].reference"
    body = f"import othello_course\n    return {theirs}(*given, **more)"
    return f"def {name}(*given, **more):\n    {body}"


CASES = [
    pytest.param(number, seed, marks=[] if is_quick and seed < 2 else pytest.mark.full)
    for number in ("00", "02", "09", "01", "03", "04", "13")
    for is_quick in [number in ("00", "02", "09")]
    for seed in range(8 if is_quick else 1)
]


@pytest.mark.parametrize("answer", [right_answer, blank_answer, borrowed_answer])
@pytest.mark.parametrize("number, seed", CASES)
def test_right_ones_get_everything_and_blank_or_borrowed_ones_nothing(number, seed, answer):
    sheet, rng = sheet_of(number, 1), random.Random(f"{number} {seed}")
    work = Work(sheet, {name: answer(sheet, name) for name in sheet.rubric.exercises})
    for change in rng.sample(CHANGES, rng.randint(1, len(CHANGES)) if seed else len(CHANGES)):
        change(work, rng.choice(list(sheet.rubric.exercises)), rng)

    found = faults(sheet, work.notebook(), modules=work.modules)
    if answer is right_answer:
        assert found == dict.fromkeys(sheet.rubric.exercises)
    else:
        assert all(found.values())
