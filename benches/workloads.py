"""The models that the benchmark runs. The made-up ones have drawn probabilities, costs and utilities."""

import re
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from by_hand import hip, sick_sicker, sick_sicker_tunnel, treat_all, weekly

MODELS = Path(__file__).resolve().parent / "models"
SHIPPED = MODELS.parent.parent / "models"
STUDY = SHIPPED / "suenaga-2021.toml"
WEEKLY = MODELS / "weekly-formulas.toml", MODELS / "weekly-survival.toml"

COMMON = """format = 1
compare = { cost = "cost", effect = "qaly", wtp = 50000 }
outcomes = { cost = { discount = 0.03 }, qaly = { discount = 0.03 } }
mortality = { to = "dead", probability = "min(0.2, 0.002 * exp(0.07 * time))" }

[parameters]
risk = { value = 0.1, dist = "beta(20, 180)" }
ratio = { value = 0.7, dist = "lognormal_ci(0.5, 0.95)" }
recovery = { value = 0.05, dist = "beta(10, 190)" }
fatality = { value = 0.03, dist = "beta(6, 194)" }
care = { value = 3000, dist = "gamma_ms(3000, 500)" }
price = { value = 2000, dist = "gamma_ms(2000, 200)" }
utility = { value = 0.8, dist = "beta_ms(0.8, 0.05)" }
dose = 0

[states.dead]
dead = true
"""


@dataclass(frozen=True)
class Workload:
    """One model, in each way that it is written. With no baseline by hand, it is held against the general one."""

    paths: tuple[Path, ...]
    by_hand: ModuleType | None = None


def tunnel() -> str:
    """A risk that depends on the time since falling ill, for all of 75 cycles."""
    return f"""{COMMON}
[run]
cycles = 75
counting = "half-cycle"

[start]
to = {{ well = 1 }}

[states.well]
yearly = {{ qaly = 1 }}
to = {{ ill = "risk" }}

[states.ill]
yearly = {{ cost = "care + dose * price", qaly = "utility" }}
to = {{ well = "recovery", dead = "fatality * if(dose, ratio, 1) * (1 + state_time / 20)" }}

[strategies]
usual = {{}}
treat = {{ set = {{ dose = 1 }} }}
"""


def ladder(states: int, cycles: int = 50) -> str:
    """Stages that all hold people from the start. No two stages or strategies behave alike, so none can be merged."""
    stages = "".join(
        f"""
[states.s{stage}]
yearly = {{ cost = "care * {1 + stage / states} + dose * price", qaly = "utility * {1 - stage / states / 2}" }}
to = {{ s{(stage + 1) % states} = "risk * ratio ^ dose", s{(stage - 1) % states} = "recovery", dead = "fatality" }}
"""
        for stage in range(states)
    )
    start = "".join(f"to.s{stage} = {1 / states}\n" for stage in range(states))
    strategies = "".join(f"dose_{dose} = {{ set = {{ dose = {dose} }} }}\n" for dose in range(2))
    run = f'[run]\ncycles = {cycles}\ncycle_years = {50 / cycles}\ncounting = "half-cycle"\n'
    return f"{COMMON}\n{run}\n[start]\n{start}{stages}\n[strategies]\n{strategies}"


def write(folder: Path, name: str, text: str) -> Path:
    path = folder / f"{name}.toml"
    path.write_text(text, encoding="utf-8")
    return path


def with_cycles(folder: Path, path: Path, cycles: int) -> Path:
    text = re.sub(r"(?m)^cycles = \d+$", f"cycles = {cycles}", path.read_text(encoding="utf-8"))
    return write(folder, f"{path.stem}-{cycles}", text)


def compared(folder: Path) -> list[Workload]:
    """The last has about ten times the states that a strategy of the treat-all study goes through."""
    return [
        Workload(WEEKLY, weekly),
        Workload((MODELS / "hip-formulas.toml", MODELS / "hip-survival.toml"), hip),
        Workload((MODELS / "sick-sicker-age.toml",), sick_sicker),
        Workload((MODELS / "sick-sicker-tunnel.toml",), sick_sicker_tunnel),
        Workload((STUDY,), treat_all),
        Workload((SHIPPED / "examples" / "sick-sicker.toml",)),
        Workload((write(folder, "tunnel-75", tunnel()),)),
        Workload((write(folder, "states-400", ladder(400)),)),
    ]
