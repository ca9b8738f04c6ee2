"""A small, slow solver for any scenario. It shares nothing with seirgui's but the curves.

It takes equal steps by the trapezoidal rule, twice, and extrapolates. The error falls fastest when
every jump lies on a step, so tests choose round ages and dates.
"""

import numpy as np

from seirgui.scenario.curves import Points
from seirgui.scenario.mapping import to_tables

_FINE = 16  # samples of a curve in each step


def solve(scenario, steps=2000):
    """The compartments and cumulative_infections, at `steps` + 1 equal times `t`."""
    model = _with_kernel if scenario.curves else _with_latency
    coarse, fine = (model(scenario, n, scenario["run.end"] / n) for n in (steps, 2 * steps))
    columns = {name: (4 * fine[name][::2] - coarse[name]) / 3 for name in coarse}
    return {"t": np.linspace(0, scenario["run.end"], steps + 1), **columns}


def _parameters(scenario, *names):
    return (scenario.values.get(f"parameters.{name}", 0.0) for name in names)


def _measures(scenario, steps, h):
    """For each step: c, the newborn share, the rate, whether cases are isolated; and for each
    time, the share of the susceptible that campaigns leave."""
    tables, t = to_tables(scenario), (np.arange(steps) + 0.5) * h

    def active(table):
        start = table.get("start", 0)
        return (start <= t) & (t < start + table.get("duration", np.inf))

    contacts, kept = np.ones(steps), np.ones(steps + 1)
    if drawn := tables.get("contacts"):
        curve = Points(
            drawn["times"], drawn["values"], drawn.get("interpolation", "linear"), "hold"
        )
        contacts = np.where(t < drawn["times"][0], 1.0, curve(t))
    if seasons := tables.get("seasons"):
        turns = (t - seasons.get("peak", 0)) / seasons["period"]
        contacts *= 1 + seasons["amplitude"] * np.cos(2 * np.pi * turns)
    for each in tables.get("restrictions", ()):
        since = np.maximum(t - each["start"], 0)
        reached = -np.expm1(-since / each["onset"]) if "onset" in each else 1
        contacts *= 1 - each["reduction"] * reached * active(each)
    for each in tables.get("campaigns", ()):
        for time in np.arange(each["time"], (steps + 0.5) * h, each.get("every", 1e30)):
            kept[round(time / h)] *= 1 - each["coverage"]
    routine = tables.get("vaccination", {})
    newborn, rate = (routine.get(key, 0) * active(routine) for key in ("newborn", "rate"))
    return contacts, newborn, rate, active(tables.get("isolation", {"duration": 0})), kept


def _with_kernel(scenario, steps, h):
    births, mu, d = _parameters(scenario, "recruitment", "progression", "death")
    recovery, delta, max_age = _parameters(scenario, "recovery", "disease_death", "max_age")
    curves, cells = scenario.curves, 2 * steps  # the history is cut at one run's length or more
    fine = h / _FINE
    ages = (np.arange(cells * _FINE) + 0.5) * fine
    hazard = d + recovery + delta + (curves["mortality"](ages) if max_age else 0 * ages)
    left = np.exp(-(np.cumsum(hazard) - hazard / 2) * fine)
    left *= np.clip(((max_age or np.inf) - ages) / fine + 0.5, 0, 1)
    force = scenario[scenario.model.transmission_key] * curves["infectivity"](ages) * left
    history, first_i = np.trim_zeros(curves["history"](ages), "b"), scenario["initial.I"]
    along = (np.arange(_FINE) + 0.5) / _FINE
    contacts, newborn, nu, isolating, kept = _measures(scenario, steps, h)
    s, e, v, infections = np.zeros((4, steps + 1))
    e[0] = scenario["initial.E"]

    class Sum:
        """Of a function of age over all who entered I, with E linear between the steps."""

        def __init__(self, weight):
            by_cell = mu * fine * weight.reshape(cells, _FINE)
            self.young, self.old = by_cell @ (1 - along), by_cell @ along
            self.of_index = first_i * weight.reshape(cells, _FINE).mean(axis=1)
            older = (weight[n * _FINE :][: len(history)] for n in range(steps + 1) if len(history))
            self.of_history = [mu * fine * (each @ history[: len(each)]) for each in older]

        def __call__(self, n):
            run = self.young[:n] @ e[n:0:-1] + self.old[:n] @ e[:n][::-1]
            return run + (self.of_history[n] if self.of_history else 0)

    isolation = to_tables(scenario).get("isolation", {"age": 0, "share": 0})
    isolated = force * (
        1 - isolation["share"] * np.clip((ages - isolation["age"]) / fine + 0.5, 0, 1)
    )
    forces, in_i = (Sum(force), Sum(isolated)), Sum(left)
    at = np.arange(steps + 1) * h
    index_left = np.exp(-np.append(0, np.cumsum(hazard) * fine))[::_FINE][: steps + 1]
    i = first_i * index_left * (at < (max_age or np.inf) * (1 - 1e-12))
    i[0] += in_i(0)
    recovered = _Immune(scenario.immunity_of("recovered"), d, steps, h)
    vaccinated = _Immune(scenario.immunity_of("vaccinated"), d, steps, h)
    first_r = scenario.values.get("initial.R", 0.0)
    recovered.cohorts[0] = first_r / recovered.after[0] if recovered.after[0] else 0.0
    x = scenario["initial.S"] + first_r  # S + R + V
    r = np.zeros(steps + 1)

    def settle(n):
        """Let those go whose immunity ends at this very time, and then hold any campaign."""
        r[n] = recovered.count(n, recovered.after)
        vaccinated.cohorts[n] = (x - r[n] - vaccinated.count(n, vaccinated.after)) * (1 - kept[n])
        v[n] = vaccinated.count(n, vaccinated.after)
        s[n] = _difference(x, r[n] + v[n])

    settle(0)
    for n in range(steps):
        forced = forces[int(isolating[n])]
        known = (forced(n) + forced(n + 1)) / 2 + forced.of_index[n]
        known_i = i[n + 1] + in_i(n + 1)
        known_r = recovered.count(n + 1, recovered.before)
        known_v = vaccinated.count(n + 1, vaccinated.before)
        last_s = s[n]
        for _ in range(6):
            rate = contacts[n] * (known + forced.young[0] * e[n + 1] / 2)
            i[n + 1] = known_i + in_i.young[0] * e[n + 1]
            recovered.inflow[n] = recovery * (i[n] + i[n + 1]) / 2
            vaccinated.inflow[n] = births * newborn[n] + nu[n] * (s[n] + last_s) / 2
            immune = known_r + recovered.weights[0] * recovered.inflow[n]
            immune += known_v + vaccinated.weights[0] * vaccinated.inflow[n]
            # The trapezoidal rule for X, with S = X − immune at the step's end.
            gain = births + recovered.inflow[n] - rate * (s[n] - immune) / 2
            next_x = (x * (1 - h * d / 2) + h * gain) / (1 + h * (d + rate) / 2)
            last_s = _difference(next_x, immune)
            new = rate * (s[n] + last_s) / 2
            e[n + 1] = _trapezoid(e[n], new, mu + d, h)
        infections[n + 1] = infections[n] + h * new
        x = next_x
        settle(n + 1)
    columns = {"S": s, "E": e, "I": i, "V": v, "cumulative_infections": infections}
    return columns if max_age else columns | {"R": r}


class _Immune:
    """R or V: an inflow that is constant in each step, and cohorts who enter between the steps."""

    def __init__(self, curve, d, steps, h):
        def immune(ages):
            return curve(np.maximum(ages, 0)) if curve else np.ones(len(ages))

        # Deaths follow the trapezoidal rule, as in X, so that they cancel in S = X − R − V.
        alive = _trapezoid(1, 0, d, h) ** np.arange(steps + 1)
        within = immune((np.arange(steps * _FINE) + 0.5) * h / _FINE).reshape(steps, _FINE)
        self.weights = _trapezoid(0, 1, d, h) * alive[:-1] * within.mean(axis=1)
        self.before, self.after = (
            alive * immune((np.arange(steps + 1) + nudge) * h) for nudge in (-1e-9, 1e-9)
        )
        self.inflow, self.cohorts = np.zeros(steps), np.zeros(steps + 1)

    def count(self, n, side):
        """The number at step n, just `before` or just `after` any jump."""
        return self.weights[:n] @ self.inflow[:n][::-1] + side[: n + 1] @ self.cohorts[n::-1]


def _difference(a, b):
    """a − b, or 0 if that is only round-off."""
    return a - b if abs(a - b) > 1e-12 * a else 0.0


def _trapezoid(y, inflow, rate, h):
    """One step of y' = inflow − rate·y."""
    return (y * (1 - h * rate / 2) + h * inflow) / (1 + h * rate / 2)


def _with_latency(scenario, steps, h):
    """In head counts, with natural death put back at the end."""
    b, mu, gamma = _parameters(scenario, "birth", "death", "transmission")
    alpha, f, tau = _parameters(scenario, "removal", "survival", "latency")
    contacts, newborn, nu, _, kept = _measures(scenario, steps, h)
    s, i, r, v, infections, counted = np.zeros((6, steps + 1))
    s[0], i[0], t = scenario["initial.s"], scenario["initial.i"], np.arange(steps + 1) * h
    growth = b - (b + (1 - f) * alpha) * i[0]
    past = gamma * s[0] * i[0] * (scenario.choices["initial.history"] == "steady")

    def until(time):
        """Infections since time 0, which count as negative before it."""
        if time < 0:
            return past * (np.expm1(growth * time) / growth if growth else time)
        return np.interp(time, t, infections)

    e = np.full(steps + 1, -until(-tau))
    r[0] = 1 - s[0] - e[0] - i[0]
    s[0], v[0] = s[0] * kept[0], s[0] * (1 - kept[0])
    for n in range(steps):
        s[n + 1], e[n + 1], i[n + 1], r[n + 1], v[n + 1] = s[n], e[n], i[n], r[n], v[n]
        for _ in range(6):
            ms, me, mi, mr, mv = ((y[n] + y[n + 1]) / 2 for y in (s, e, i, r, v))
            new = contacts[n] * gamma * ms * mi / (ms + me + mi + mr + mv)
            born = b * (ms + me + mr + mv)
            infections[n + 1] = infections[n] + h * new
            arriving = (until(t[n + 1] - tau) - until(t[n] - tau)) / h
            s[n + 1] = s[n] + h * (born * (1 - newborn[n]) - nu[n] * ms - new)
            v[n + 1] = v[n] + h * (born * newborn[n] + nu[n] * ms)
            e[n + 1] = e[n] + h * (new - arriving)
            i[n + 1] = _trapezoid(i[n], arriving, alpha, h)
            r[n + 1] = r[n] + h * f * alpha * mi
        s[n + 1], v[n + 1] = s[n + 1] * kept[n + 1], v[n + 1] + s[n + 1] * (1 - kept[n + 1])
        counted[n + 1] = counted[n] + h * new * np.exp(-mu * (t[n] + h / 2))
    alive = scenario["initial.N"] * np.exp(-mu * t)
    everyone = s + e + i + r + v
    shares = {name: y / everyone for name, y in zip("seirv", (s, e, i, r, v), strict=True)}
    infected = scenario["initial.N"] * counted
    return shares | {"N": alive * everyone, "cumulative_infections": infected}
