"""The settings of the nine built-in methods: whose each is, and its paper's value."""

from dataclasses import dataclass, fields
from functools import partial
from typing import Any

from othello_course.engine.exploration import EXPLORATIONS, SCHEDULES
from othello_course.engine.perceptrons import ACTIVATIONS
from othello_course.engine.targets import GRADIENTS, RULES
from othello_lib.errors import (
    OthelloError,
    check_text,
    number_between,
    one_of,
    true_or_false,
    whole_number,
)
from othello_lib.learn.settings import Settings, check_names, setting
from othello_lib.learn.tuples import SIXES, check_room, check_tuples

OWN = "own"  # in a file, for a part of the method that was a learner's function
RECORDED = "recorded"  # stands in the settings for a list of games
MOVES_A_GAME = 30

# Where a method differs from PaperSettings' defaults. `games` is enough to see some learning in
# seconds, and `abreast` the fewest that reach full speed.
METHODS: dict[str, dict[str, Any]] = {
    "q": {"games": 200_000},
    "sarsa": {"games": 200_000},
    "td": {"learning_rate": 0.001, "games": 100_000, "abreast": 256},
    "td-lambda": {
        "learning_rate": 0.001,
        "games": 125_000,
        "abreast": 64,
        "gradient": "squared-error",
        "trace_decay": 1.0,
        "epsilon": 0.5,
        "schedule": "late",
        "from_openings": False,
        "learn_from_opponent": True,
        "test_against": ("rand",),
    },
    "double-q": {"discount": 0.99, "games": 400_000},
    "td-linear": {"learning_rate": 0.002, "spread": 1.0, "games": 20_000, "abreast": 64},
    "ntuple": {"tuples": SIXES, "learning_rate": 2.0, "spread": 0.0, "games": 100_000},
    "lspi": {"moves": 20_000, "test_against": ("heur",)},
    "td-features": {"moves": 20_000, "test_against": ("heur",)},
}
# A second paper uses Q-learning, with settings of its own.
AHMAD = {
    "activation": "tanh",
    "hidden": 44,
    "spread": 0.1,
    "learning_rate": 0.1,
    "gradient": "squared-error",
    "schedule": "constant",
    "from_openings": False,
    "games": 5_000,
    "abreast": 64,
    "test_against": ("rand",),
}

_NONE_MEANS_USUAL = ("games", "learning_rate", "abreast", "test_every", "paper")

LINEAR = ("lspi", "td-features")
_LOOP = tuple(method for method in METHODS if method not in LINEAR)
_Q = ("q", "sarsa", "double-q")
_MLP = (*_Q, "td", "td-lambda")


def _choice(default: str, of: tuple[str, ...], *others: str, **more: bool) -> Any:
    """One of some names."""

    def check(what: str, choice: object) -> str:
        is_own = isinstance(choice, str) and choice == OWN
        return OWN if is_own else one_of(what, choice, dict.fromkeys([default, *others]))

    return setting(default, check, of=of, **more)


def _number(default: float, of: tuple[str, ...], most: float = 1) -> Any:
    return setting(default, partial(number_between, least=0, most=most), of=of)


def _count(default: int, of: tuple[str, ...], most: int, **more: bool) -> Any:
    return setting(default, partial(whole_number, least=1, most=most), of=of, **more)


@dataclass(frozen=True)
class PaperSettings(Settings):
    """Make these with `paper_settings`. docs/training.md explains each one."""

    learning_rate: float = _number(0.01, tuple(METHODS), most=1e9)
    learn_from_opponent: bool = setting(False, true_or_false, of=_LOOP)
    from_openings: bool = setting(True, true_or_false, of=_LOOP)
    abreast: int = _count(128, _LOOP, most=8192, fixed=True)
    rule: str = setting("", check_text, of=_LOOP)  # the method's name, or OWN
    gradient: str = _choice("cross-entropy", (*_MLP, "ntuple"), *GRADIENTS)
    discount: float = _number(1.0, _LOOP)
    exploration: str = _choice("epsilon-greedy", _LOOP, *EXPLORATIONS)
    epsilon: float = _number(0.1, _LOOP)
    temperature: float = _number(1.0, _LOOP, most=1000)
    schedule: str = _choice("linear", _LOOP, *SCHEDULES)
    spread: float = _number(0.5, _LOOP, most=10)
    hidden: int = _count(50, _MLP, most=4096, fixed=True)
    activation: str = _choice("sigmoid", _Q, *ACTIVATIONS, fixed=True)
    layers: int = _count(1, _Q, most=2, fixed=True)
    networks: str = _choice("one", _Q, "per-action", fixed=True)
    inputs: str = _choice("mover", _Q, "black", fixed=True)
    discount_to: str = _choice("zero", _Q, "draw")
    trace_decay: float = _number(0.0, ("td-lambda",))
    trace: str = _choice("accumulating", ("td-lambda",))
    tuples: tuple[str, ...] = setting((), check_tuples, of=("ntuple",), fixed=True)
    stages: int = _count(1, ("ntuple",), most=60, fixed=True)
    count_discs: bool = setting(False, true_or_false, of=("ntuple",), fixed=True)
    step: str = _choice("shared", ("ntuple",))
    samples: str = setting("own", check_text, of=("lspi",), fixed=True)
    iterations: int = _count(30, ("lspi",), most=1000)

    def __post_init__(self) -> None:
        check_room(self.tuples, self.stages)
        if self.learning_rate == 0:
            raise OthelloError("learning_rate must be more than 0, or nothing is learned.")
        if self.size != 8:
            raise OthelloError("The built-in methods play on 8 × 8. For others, see ol.Env.")

    @property
    def name(self) -> str:
        """Such as "q-heur", "td-self", "sarsa-bench-lrn" or "lspi-on-td"."""
        source = self.opponent if self.samples == "own" else f"on-{self.samples}"
        lrn = "-lrn" if self.learn_from_opponent and self.method != "td-lambda" else ""
        return f"{self.method}-{source}{lrn}"

    def about_network(self, description: dict[str, Any] | None) -> dict[str, Any]:
        return {}  # these settings tell all of it

    def always_stored(self) -> tuple[str, ...]:
        more = "learn_from_opponent rule gradient discount epsilon schedule hidden abreast"
        more = "samples iterations" if self.method in LINEAR else more
        return *super().always_stored(), "learning_rate", *more.split()


def paper_settings(method: str, earlier: Settings | None = None, **given: Any) -> PaperSettings:
    """Check the settings. The rest are those of an `earlier` run, or else of the method's paper.

    Players go by name.
    """
    method = one_of("method", method, METHODS)
    for name, value in ((earlier.stored() if earlier else {}) | given).items():
        if name not in ("samples", "opponent") and (callable(value) or str(value) == OWN):
            raise OthelloError(
                f"The {name} of {method!r} cannot be a function of your own. To change a method, "
                "copy its file from othello_lib/agents/: see docs/agents.md."
            )
    unlisted = ("method", "rule", "choices", "namesakes", "code", "env")
    check_names(
        given, [*(f.name for f in fields(PaperSettings) if f.name not in unlisted), "paper"]
    )
    optional = given if method in LINEAR else _NONE_MEANS_USUAL
    given = {k: v for k, v in given.items() if v is not None or k not in optional}
    if earlier and earlier.method != method:
        raise OthelloError(f"{earlier.name} goes on only as {earlier.method!r}, not as {method!r}.")
    usual = _usual(method, given.get("opponent", "self"), given.pop("paper", None))
    if "games" in given and method in LINEAR:
        if "moves" in given:
            raise OthelloError("Give games or moves, not both.")
        given["moves"] = MOVES_A_GAME * whole_number("games", given.pop("games"), 1, 33_333)

    asked = PaperSettings.checked(usual | given)
    if asked.exploration != "epsilon-greedy":
        usual["schedule"] = "cooling"
    if method in LINEAR:
        # The paper gives no rate. In the study lspi-rates, no other clearly beats these.
        usual["learning_rate"] = 3e-5 if asked.moves < 50_000 else 3e-6
    settings = PaperSettings.checked((earlier.stored() if earlier else usual) | given)
    _check_together(settings, given)
    return settings


def _usual(method: str, opponent: str, paper: object) -> dict[str, Any]:
    usual = {
        "method": method,
        "rule": method if method in RULES else "",
        "test_against": (opponent if opponent in ("rand", "bench") else "heur",),
        **METHODS[method],
    }
    if method == "q":
        by_opponent = "ahmad" if opponent.startswith("minimax") else "van-der-ree"
        if (
            one_of("paper", by_opponent if paper is None else paper, ("van-der-ree", "ahmad"))
            == "ahmad"
        ):
            usual |= AHMAD
    elif paper is not None:
        raise OthelloError(f"paper chooses between the settings for 'q'. {method!r} has only one.")
    return usual | ({"learn_from_opponent": False} if opponent == "self" else {})


def _check_together(settings: PaperSettings, given: dict[str, Any]) -> None:
    """A setting that would do nothing is a mistake worth hearing about."""
    for each in fields(settings):
        owners = each.metadata.get("of", LINEAR if each.name == "moves" else METHODS)
        if each.name in given and settings.method not in owners:
            raise OthelloError(
                f"{settings.method!r} has no setting {each.name}. "
                f"It belongs to {', '.join(map(repr, owners))}."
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
    if "learning_rate" in given and settings.method == "lspi" and settings.samples != "td":
        raise OthelloError("LSPI has no learning_rate: it solves for its weights.")
    if settings.opponent != "self" and settings.samples not in ("own", "td"):
        raise OthelloError("LSPI has no opponent when its samples come from other players' games.")
