"""Everything that decides a run of the training loop, as plain data that has been checked."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, replace
from functools import partial
from typing import Any, ClassVar

from othello_lib.errors import OthelloError, number_between, one_of, true_or_false, whole_number
from othello_lib.tuned.exploration import EXPLORATIONS, SCHEDULES, boltzmann_chances
from othello_lib.tuned.methods import METHODS, OPTIONS, Q_PAPERS
from othello_lib.tuned.models.tuple_tables import check_size, check_tuples
from othello_lib.tuned.perceptrons import ACTIVATIONS
from othello_lib.tuned.setting_checks import (
    OWN,
    HasTests,
    check_names,
    check_rate,
    check_seed,
    check_test_every,
    check_testers,
    name_of,
)
from othello_lib.tuned.targets import GRADIENTS, accumulate_trace, tuple_step


@dataclass(frozen=True)
class Settings(HasTests):
    """Make these with `make_settings`. docs/training.md explains each one."""

    unit: ClassVar[str] = "games"

    method: str
    opponent: str = "self"
    games: int = 200_000
    seed: int = 0
    learn_from_opponent: bool = False
    rule: str = ""  # the method's name, or OWN
    gradient: str = "cross-entropy"
    learning_rate: float = 0.01
    discount: float = 1.0
    epsilon: float = 0.1
    schedule: str = "linear"
    hidden: int = 50
    abreast: int = 128
    test_against: tuple[str, ...] = ()
    test_every: int = 20_000
    # A file leaves these out where they have their defaults, which therefore may never change.
    activation: str = "sigmoid"
    layers: int = 1
    networks: str = "one"
    spread: float = 0.5
    exploration: str = "epsilon-greedy"
    temperature: float = 1.0
    trace_decay: float = 0.0
    trace: str = "accumulating"
    from_openings: bool = True
    tuples: tuple[str, ...] = ()
    stages: int = 1
    count_discs: bool = False
    step: str = "shared"
    inputs: str = "mover"
    discount_to: str = "zero"

    @property
    def length(self) -> int:
        return self.games

    @property
    def name(self) -> str:
        """Such as "q-heur", "td-self" or "sarsa-bench-lrn"."""
        usual = METHODS[self.method].defaults.get("learn_from_opponent", False)
        lrn = "-lrn" if self.learn_from_opponent and not usual else ""
        return f"{self.method}-{self.opponent}{lrn}"

    def shortened(self, length: int, test_every: int) -> "Settings":
        return replace(self, games=length, test_every=test_every)

    def stored(self) -> dict[str, Any]:
        return {
            name: value
            for name, value in asdict(self).items()
            if name not in _OPTIONAL or value != getattr(Settings, name)
        }


_NAMES = [field.name for field in fields(Settings)]
_OPTIONAL = _NAMES[_NAMES.index("activation") :]
_FRACTION = partial(number_between, least=0, most=1)
_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    "games": partial(whole_number, least=1, most=2_000_000_000),
    "seed": check_seed,
    "learn_from_opponent": true_or_false,
    "gradient": partial(name_of, named=GRADIENTS),
    "learning_rate": check_rate,
    "discount": _FRACTION,
    "epsilon": _FRACTION,
    "schedule": partial(name_of, named=SCHEDULES),
    "hidden": partial(whole_number, least=1, most=4096),
    "abreast": partial(whole_number, least=1, most=8192),
    "test_against": check_testers,
    "activation": partial(one_of, choices=ACTIVATIONS),
    "layers": partial(whole_number, least=1, most=2),
    "networks": partial(one_of, choices=("one", "per-action")),
    "spread": partial(number_between, least=0, most=10),
    "exploration": partial(name_of, named=EXPLORATIONS | {"boltzmann": boltzmann_chances}),
    "temperature": partial(number_between, least=0, most=1000),
    "trace_decay": _FRACTION,
    "trace": partial(name_of, named={"accumulating": accumulate_trace}),
    "from_openings": true_or_false,
    "tuples": check_tuples,
    "stages": partial(whole_number, least=1, most=60),
    "count_discs": true_or_false,
    "step": partial(name_of, named={"shared": tuple_step}),
    "inputs": partial(one_of, choices=("mover", "black")),
    "discount_to": partial(one_of, choices=("zero", "draw")),
}
_NONE_MEANS_DEFAULT = ("games", "learning_rate", "abreast", "rule", "test_against", "test_every")


def make_settings(method: str, *, opponent: str = "self", **given: Any) -> Settings:
    """Check the settings and fill in the rest from the method's paper. Players go by name."""
    method = one_of("method", method, METHODS)
    check_names(given, [*_NAMES, "paper"])
    given = {k: v for k, v in given.items() if v is not None or k not in _NONE_MEANS_DEFAULT}
    defaults = _defaults(method, opponent, given.pop("paper", None))
    rule, test_every = given.pop("rule", METHODS[method].rule), given.pop("test_every", None)
    if not callable(rule):
        raise OthelloError(f"rule must be a function such as q_target, not {rule!r}.")
    given = {name: _CHECKS[name](name, value) for name, value in given.items()}
    if given.get("exploration", "epsilon-greedy") != "epsilon-greedy":
        defaults["schedule"] = "cooling"

    settings = Settings(method, opponent, **defaults | given)
    _check_together(settings, given)
    return replace(
        settings,
        rule=method if rule is METHODS[method].rule else OWN,
        test_every=check_test_every(test_every, settings.games),
    )


def _defaults(method: str, opponent: str, paper: object) -> dict[str, Any]:
    defaults: dict[str, Any] = {
        "test_against": (opponent if opponent in ("rand", "bench") else "heur",),
        **METHODS[method].defaults,
    }
    if method == "q":
        usual = "ahmad" if opponent.startswith("minimax") else "van-der-ree"
        defaults |= Q_PAPERS[one_of("paper", usual if paper is None else paper, Q_PAPERS)]
    elif paper is not None:
        raise OthelloError(f"paper chooses between the settings for 'q'. {method!r} has only one.")
    return defaults | ({"learn_from_opponent": False} if opponent == "self" else {})


def _check_together(settings: Settings, given: dict[str, Any]) -> None:
    """A setting that would do nothing is a mistake worth hearing about."""
    for name in given:
        if name in OPTIONS and name not in METHODS[settings.method].options:
            owners = [repr(each) for each, method in METHODS.items() if name in method.options]
            raise OthelloError(
                f"{settings.method!r} has no setting {name}. It belongs to {', '.join(owners)}."
            )
    unused = "temperature" if settings.exploration == "epsilon-greedy" else "epsilon"
    if unused in given:
        raise OthelloError(f"{unused} plays no part when exploration is {settings.exploration!r}.")
    if settings.learn_from_opponent and settings.opponent == "self":
        raise OthelloError(
            "learn_from_opponent needs a fixed opponent: self-play learns from both sides already."
        )
    if "discount_to" in given and settings.activation != "sigmoid":
        raise OthelloError(f"discount_to plays no part: with {settings.activation}, a draw is 0.")
    if settings.networks == "per-action" and settings.layers != 1:
        raise OthelloError("With networks='per-action', layers must be 1.")
    check_size(settings.tuples, settings.stages)
