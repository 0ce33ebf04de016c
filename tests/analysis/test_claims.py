"""Every claim of Why?, as data and in words, against a naive calculation on failing shots."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from dsbp_gui import DecoderSettings, FaultModel, load_model
from dsbp_gui.analysis import findings
from dsbp_gui.analysis.best_decoder import Case, weigh_by_tally
from dsbp_gui.analysis.blame import blame_by, ruling_on
from dsbp_gui.analysis.diagnosis import diagnosis_of
from dsbp_gui.analysis.failure import FailureAnalysis
from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.analysis.why import advice_on, answer_from
from dsbp_gui.decoding.trace import decode, run_trace
from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.models.faults import Faults, Observed
from tests.analysis.naive import Naive, ones, parities

BY_HAND = FaultModel.build(
    {"p": (0.8, 0.1, 0.04, 0.06), "q": (0.7, 0.1, 0.1, 0.1), "a": 0.2, "b": 0.15, "c": 0.1},
    {"u": [("Z", "p"), "a", "b"], "v": [("X", "p"), ("Y", "q"), "b"], "w": [("Z", "q"), "a", "c"]},
    {"o": [("Z", "p"), "c"]},
)
NOISY = {"eps_d": 0.06, "eps_s": 0.06}
# The model, its cycles, the decoder, what is known of a shot, and how many shots.
SOURCES = {
    "five-qubit": ("five-qubit", 0, {"eps_d": 0.1, "schedule": "parallel"}, "faults", 40),
    "steane": ("steane", 0, NOISY, "faults", 60),
    "steane, trusting": ("steane", 0, {"eps_d": 0.06}, "faults with flips", 30),
    "steane, biased": ("steane", 0, {"eps_d": 0.1, "bias": (1, 0, 4)}, "faults with flips", 30),
    "surface-3": ("surface-3", 0, NOISY | {"osd": True}, "faults", 50),
    "surface-3, ensemble": ("surface-3", 0, NOISY | {"osd": True, "tries": 4}, "faults", 15),
    "cycles": ("five-qubit", 2, NOISY, "faults", 50),
    "classical": ("hamming", 0, {"eps_d": 0.15, "rule": "min-sum"}, "faults", 40),
    "by hand": (BY_HAND, 0, {}, "faults", 40),
    "circuit": ("repetition-circuit-3-p0.04", 0, {}, "faults", 60),
    "circuit, recorded": ("repetition-circuit-3-p0.04", 0, {"osd": True}, "observables", 40),
    "circuit, stalled": ("repetition-circuit-3-p0.04", 0, {}, "observables", 20),
    "bare syndrome": ("surface-5", 0, {"eps_d": 0.08}, "nothing", 20),
    "surface-7": ("surface-7", 0, {"eps_d": 0.08}, "faults", 40),
    "surface-7, OSD": ("surface-7", 0, {"eps_d": 0.14, "osd": True}, "faults", 20),
    "hp129-ds": ("hp129-ds", 0, {"eps_d": 0.02, "eps_s": 0.02}, "faults", 12),
    "bb144": ("bb144", 0, {"eps_d": 0.1}, "faults", 6),
    "bb144, OSD": ("bb144", 0, {"eps_d": 0.1, "osd": True}, "faults", 4),
    "surface circuit": ("surface-circuit-3-p0.01", 0, {}, "faults", 15),
}
_NUMBER = r"([\d,.]+|10[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
_TIMES = rf"(?:twice|{_NUMBER} times) as likely"


class Shot:
    def __init__(self, naive, trace, truth, known):
        self.naive, self.trace, self.truth, self.known = naive, trace, truth, known
        self.model, self.run, self.estimate = trace.model, trace.answer.run, trace.result.values
        self.diagnosis = diagnosis_of(FailureAnalysis(Timeline(trace), known))
        self.reference = self.diagnosis.reference
        self.beliefs = np.exp([each.log_beliefs for each in self.run.snapshots])
        self.beliefs /= self.beliefs.sum(axis=2, keepdims=True)
        self.open_checks = naive.lit(self.run.values) ^ ones(trace.syndrome)

    def terms(self, values):
        return " ".join(self.model.term(v, values[v]) for v in sorted(ones(values)))


@cache
def shots_of(source):
    name, cycles, options, knowledge, count = SOURCES[source]
    model, settings = in_cycles(load_model(name), cycles), DecoderSettings(**options)
    naive, rng, shots = Naive(model, settings), np.random.default_rng(25), []
    noise = naive.priors
    if knowledge == "faults with flips":
        noise = Naive(model, DecoderSettings(**NOISY)).priors
    while len(shots) < count:
        truth = (rng.random((len(noise), 1)) > noise.cumsum(axis=1)[:, :3]).sum(axis=1)
        truth = truth.astype(np.uint8)
        trace = run_trace(model, parities(naive.checks, truth), settings)
        known = {
            "observables": Observed(tuple(sorted(ones(parities(naive.observables, truth))))),
            "nothing": None,
        }.get(knowledge, Faults.from_values(truth))
        change = truth ^ trace.result.values
        if naive.lit(change) or not (known is None or naive.is_harmless(change)):
            shots.append(Shot(naive, trace, truth, known))
    return shots


def factor(match):
    """The number in a match of `_TIMES`."""
    text = match[match.lastindex] if match.lastindex else None
    if "twice" in match[0]:
        return 2.0
    if power := re.fullmatch("10([⁰¹²³⁴⁵⁶⁷⁸⁹]+)", text):
        return 10.0 ** int(power[1].translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")))
    return float(text.replace(",", ""))


def assert_factor(text, pattern, expected):
    match = re.search(pattern.replace("TIMES", _TIMES), text)
    assert match, text
    assert expected > 1
    assert abs(np.log(factor(match) / expected)) < (1.2 if expected > 1e6 else 0.05)


def assert_percent(text, pattern, expected):
    match = re.search(pattern + r"(?:under |over )?([\d.]+)\s%", text)
    assert match, text
    assert float(match[1]) == pytest.approx(100 * expected, abs=0.51)


def check_ruled_out(shot, found):
    barred = shot.naive.priors[np.arange(shot.truth.size), shot.truth] == 0
    assert (found.subject, set(found.variables)) == ("faults", ones(barred))
    assert found.needs_eps_s == any(shot.model.binary[barred])
    assert barred.sum() > 5 or shot.terms(shot.truth * barred) in found.sentence


def check_oscillation(shot, found):
    period, decisions = len(found.states), [each.decision for each in shot.run.snapshots]
    assert np.array_equal(decisions[-period:], decisions[-2 * period : -period])
    moving = np.ptp(decisions[-period:], axis=0) > 0
    assert moving.any()
    assert np.array_equal(found.states, decisions[-period:] * moving)
    assert f"with period {period}" in found.sentence


def check_fixed_point(shot, found):
    assert np.abs(shot.beliefs[-1] - shot.beliefs[-2]).max() < 0.01
    assert set(found.unexplained) == shot.open_checks
    assert f"leaves {len(shot.open_checks)} " in found.sentence


def check_logical(shot, found):
    assert np.array_equal(found.change, (shot.reference ^ shot.estimate) * (found.change > 0))
    flipped = ones(parities(shot.naive.observables, found.change))
    assert flipped
    assert not shot.naive.lit(found.change)
    if shot.model.names_observables:
        assert found.sentence.endswith(f"observable {' '.join(f'L{i}' for i in sorted(flipped))}.")
    assert found.sentence.endswith(found.gist.removeprefix("What is left over"))


def check_confusion(shot, found):
    change, everything = shot.truth ^ shot.estimate, np.arange(shot.truth.size)
    flips = shot.naive.lit(change * np.isin(everything, found.flips))
    assert len(flips) == len(found.flips)
    for qubit in found.qubits:
        assert shot.naive.lit(change * (everything == qubit)) & flips
    (real_error,) = {bool(shot.truth[qubit]) for qubit in found.qubits}
    (real_flip,) = {bool(shot.truth[flip]) for flip in found.flips}
    assert found.sentence.startswith("The flip") == real_flip
    assert ("mistaken" in found.sentence) == (real_error != real_flip)


def check_odds(shot, found):
    first, second, sentence = found.first, found.second, found.sentence
    differ = first != second
    assert np.array_equal(first, shot.reference * differ)
    assert not second[~differ].any()
    assert shot.naive.lit(first) == shot.naive.lit(second)
    ratio = shot.naive.ratio(second, first)
    a, b = (
        re.escape(tag) if values.any() else "no fault here"
        for tag, values in (("(A)", first), ("(B)", second))
    )
    if not 0 < ratio < np.inf:
        assert "By the prior" not in sentence
    elif "equally likely" in sentence:
        assert ratio == pytest.approx(1, abs=0.05)
    elif ratio > 1:
        assert_factor(sentence, f"{b} is TIMES as {a}", ratio)
    else:
        assert_factor(sentence, f"{a} is TIMES as {b}", 1 / ratio)


def check_rivals(shot, found):
    check_odds(shot, found)
    assert np.array_equal(found.second, shot.estimate * (found.first != found.second))
    assert ("lights no" in found.sentence) == (not (found.first.any() and found.second.any()))
    if found.first.any() and found.second.any():
        ratio = shot.naive.ratio(found.second, found.first)
        is_lighter = len(ones(found.second)) < len(ones(found.first))
        merit = "with fewer faults" if is_lighter else "the prior favours it"
        if ratio == pytest.approx(1, abs=0.045):
            merit = "just as likely"
        elif ratio < 1:
            merit = "the prior favours (A)"
        assert merit in found.gist
    else:
        assert found.gist.startswith("(A)") == found.first.any()


def check_torn(shot, found):
    check_odds(shot, found)
    sentence, change = found.sentence, found.first ^ found.second
    assert ("either would do" in sentence) == found.equivalent == shot.naive.is_harmless(change)
    if named := re.search(r"the stabilizer (\S+),", sentence):
        row = shot.model.node_named(named[1]) - shot.model.variables
        assert np.array_equal(shot.model.stabilizers.operator(row), change)
    recent, own = shot.beliefs[-4:].mean(axis=0), np.flatnonzero(change)
    for tag, values in (("A", found.first), ("B", found.second)):
        hit = np.flatnonzero(values)
        assert recent[hit, values[hit]].mean() >= (0.1 if found.kind == "split-belief" else 0.2)
        held = shot.run.values[hit] == values[hit]
        part = {0: "none", hit.size: "all"}.get(held.sum(), "part")
        takes_any = any((shot.run.values == v)[v > 0].any() for v in (found.first, found.second))
        for text in (sentence, found.gist):
            assert (f"{part} of ({tag})" if takes_any else "ends with neither") in text
    if found.kind == "split-belief":
        assert len(ones(found.first)) == len(ones(found.second))
    leads = [b[own, found.first[own]].sum() - b[own, found.second[own]].sum() for b in shot.beliefs]
    leaders = "".join("AB"[int(lead < 0)] for lead in leads if abs(lead) > 0.01)
    changes = leaders.count("AB") + leaders.count("BA")
    swings = changes >= 3 and abs(shot.beliefs[-1, own] - shot.beliefs[-2, own]).max() >= 0.01
    assert (f"changes {changes} times in {len(leads)} iterations" in sentence) == swings
    assert ("swings" in sentence) == ("swings" in found.gist) == swings
    assert not (swings and any(isinstance(f, findings.FixedPoint) for f in shot.diagnosis.ending))
    last = shot.beliefs[-1]
    is_split = any(min(last[v, found.first[v]], last[v, found.second[v]]) > 0.1 for v in own)
    assert ("splits its belief" in found.gist) == (is_split and not swings)
    assert ("either would do" in found.gist) == found.equivalent


def check_thin_belief(shot, found):
    last, (missed, _, suspected) = shot.beliefs[-1], found.sentence.partition("Part of")
    assert np.array_equal(found.missed, shot.reference * (found.missed > 0))
    for variable in ones(found.missed):
        assert last[variable, found.missed[variable]] <= 0.5 + 1e-6
        assert shot.run.values[variable] != found.missed[variable]
    for variable in ones(found.suspects):
        assert not shot.reference[variable]
        alone = found.suspects * (np.arange(len(last)) == variable)
        assert shot.naive.lit(alone) & shot.naive.touched(found.missed | shot.run.values)
    for values, words in ((found.missed, missed), (found.suspects, suspected)):
        likeliest = sorted(ones(values), key=lambda v: -last[v, values[v]].round(9))
        for variable in likeliest if len(likeliest) <= 4 else ():
            term = re.escape(shot.model.term(variable, values[variable]))
            assert_percent(words, rf" {term} \(", last[variable, values[variable]])


def check_trapping_set(shot, found):
    wrong = shot.truth ^ shot.run.values
    assert np.array_equal(found.change, wrong * (found.change > 0))
    assert not shot.naive.lit(wrong ^ found.change)
    assert set(found.unexplained) == shot.open_checks
    assert f"({len(ones(found.change))}, {len(shot.open_checks)}) trapping" in found.sentence


CHECKS = {
    findings.RuledOut: check_ruled_out,
    findings.Oscillation: check_oscillation,
    findings.FixedPoint: check_fixed_point,
    findings.Logical: check_logical,
    findings.Confusion: check_confusion,
    findings.Rivals: check_rivals,
    findings.Torn: check_torn,
    findings.ThinBelief: check_thin_belief,
    findings.TrappingSet: check_trapping_set,
}


@pytest.mark.parametrize("source", SOURCES)
def test_every_finding_is_true(source):
    for shot in shots_of(source):
        for found in shot.diagnosis.findings:
            CHECKS[type(found)](shot, found)


def test_the_shots_show_every_kind_of_finding():
    found = [f for source in SOURCES for shot in shots_of(source) for f in shot.diagnosis.findings]
    for seen in (Counter(map(type, found)), Counter(each.kind for each in found)):
        assert len(seen) == 9
        assert min(seen.values()) >= 5


@pytest.mark.parametrize("source", SOURCES)
def test_the_places_are_separate_and_account_for_everything(source):
    for shot in shots_of(source):
        naive, diagnosis, model = shot.naive, shot.diagnosis, shot.model
        assert naive.lit(shot.reference) == ones(shot.trace.syndrome)
        if isinstance(shot.known, Faults):
            assert np.array_equal(shot.reference, shot.truth)
        elif shot.known:
            assert naive.class_of(shot.reference) == naive.class_of(shot.truth)
        changes = [place.right ^ place.chosen for place in diagnosis.places]
        assert np.array_equal(sum(changes) + diagnosis.harmless, shot.reference ^ shot.estimate)
        assert naive.is_harmless(diagnosis.harmless)
        touched = [check for change in changes for check in naive.touched(change)]
        assert len(touched) == len(set(touched))
        stalls = diagnosis.stalls or diagnosis.places
        rivalries = [(p.torn.first ^ p.torn.second).tobytes() for p in stalls if p.torn]
        assert len(rivalries) == len(set(rivalries))
        for place in (place for place in stalls if place.torn):
            between = (shot.reference ^ shot.run.values) * (place.torn.first != place.torn.second)
            assert naive.lit(between) & set(place.unexplained)
        assert {check for place in stalls for check in place.unexplained} == shot.open_checks

        sections = answer_from(diagnosis, None, None).sections
        assert any(s.title.startswith("Why BP stalled") for s in sections) == bool(
            shot.open_checks and shot.trace.result.converged
        )
        for count, total in re.findall(
            r"in (\d+) of (\d+) places", str([s.title for s in sections])
        ):
            assert int(count) == max(Counter(place.cause for place in stalls).values())
            assert int(total) == len(stalls)
        for number, change in enumerate(changes, 1):
            section, lit = sections[number - 1], naive.lit(change)
            assert not naive.is_harmless(change)
            assert (section.number, section.anchor in section.nodes) == (number, True)
            assert ones(change) | set(map(model.check_node, lit)) <= section.nodes
            words = re.split(r"[\s,.:]+", " ".join([section.title, *section.sentences]))
            named = f"{shot.terms(shot.reference * (change > 0))} "
            named += shot.terms(shot.estimate * (change > 0))
            assert {*named.split(), *map(model.check_name, lit)} <= set(words)
            check_title(shot, section, change)
            if section.gist and section.title.startswith("Torn"):
                apart = (change > 0) & (section.shown["first"] == section.shown["second"])
                assert ("Apart from these" in section.gist) == apart.any()
            check_clues(shot, " ".join([*section.sentences, section.gist]), change)
        for section in (each for each in sections if each.title.startswith("A close look")):
            check_close_look(shot, section)
        for row in (row for section in sections for row in section.faults):
            assert row.prior == pytest.approx(naive.priors[row.variable, row.value])
            assert row.belief == pytest.approx(shot.beliefs[-1, row.variable, row.value])
            assert (row.tag == "(A)") == (shot.reference[row.variable] == row.value)


def check_title(shot, section, change):
    """The faults after (A) and (B) are those that the graph tags so."""
    if sizes := re.match(r"Chose (\d+) faults \(B\) instead of the (\d+)", section.title):
        drawn = [len(ones(section.shown[role])) for role in ("second", "first")]
        assert list(map(int, sizes.groups())) == drawn
    for tag, role in (("(A)", "first"), ("(B)", "second")):
        if section.shown[role].any() and not sizes:
            first_terms = shot.terms(section.shown[role]).split()[:5]
            assert " ".join([tag, *first_terms]) in section.title
    if not section.title.startswith("Torn"):
        assert np.array_equal(section.shown["first"], shot.reference * (change > 0))
        assert np.array_equal(section.shown["second"], shot.estimate * (change > 0))
    if "believed" in section.title:
        most = max(shot.beliefs[-1, v, change[v]] for v in ones(change))
        assert_percent(section.title, "believed (?:only|at most) ", most)


def check_clues(shot, text, change):
    """What is said of how far a missed fault hides, and how guilty a wrong one looks."""
    lit = ones(shot.trace.syndrome)
    for term, share, total, others in re.findall(
        r"(\S+) (?:shows on|does not show on) (.*?)its (\w+) \w+, since the true (.*?) cancel", text
    ):
        fault = shot.model.values(shot.model.parse(term))
        assert np.array_equal(fault, shot.truth * (fault > 0) * (change > 0))
        own = shot.naive.lit(fault)
        assert len(own) == (1 if total == "only" else int(total))
        assert len(own & lit) == int("".join(filter(str.isdigit, share)) or 0) < len(own)
        for other in re.findall(r"[A-Za-z][\w@]*\d\b", others):
            cancelling = shot.model.values(shot.model.parse(other))
            assert other != term
            assert np.array_equal(cancelling, shot.truth * (cancelling > 0))
            assert shot.naive.lit(cancelling) & (own - lit)
    for options in re.findall(r"Adding (.*?) would put this right", text):
        for term in re.findall(r"(\S+) \(", options):
            ((variable, value),) = (fault := shot.model.parse(term)).terms
            assert shot.naive.is_harmless(change ^ shot.model.values(fault))
            assert not shot.estimate[variable]
            assert_percent(options, rf"{re.escape(term)} \(", shot.beliefs[-1, variable, value])
    if "BP's beliefs, " in text:
        assert shot.trace.result.used_osd
        assert shot.naive.ratio(shot.estimate ^ change, shot.estimate) > 1
    for share in re.findall(r"BP had already chosen (.*?) of \(B\)", text):
        chosen = ones(shot.estimate * (change > 0))
        kept = sum(shot.run.values[v] == shot.estimate[v] for v in chosen)
        assert 2 * kept > len(chosen)
        assert share == ("all" if kept == len(chosen) else f"{kept} of the {len(chosen)} faults")
    for term, share, total in re.findall(r"(\S+) is innocent.*? since (.*?)its (\w+)", text):
        fault = shot.model.values(shot.model.parse(term))
        assert np.array_equal(fault, shot.estimate * (fault > 0) * (shot.truth == 0))
        own = shot.naive.lit(fault)
        assert len(own) == (1 if total == "only" else int(total))
        assert len(own & lit) == int(share.removesuffix(" of ") or 1) > len(own) / 2
    for count, name, term, further in re.findall(
        r"(\d+) nodes could light (\S+)\. BP also suspects the innocent (\S+) \(.*?\)(.*?)\.", text
    ):
        check, fault = shot.model.node_named(name) - change.size, shot.model.parse(term)
        assert check in shot.open_checks & lit
        assert int(count) == sum(
            any(
                check in shot.naive.lit(value * (np.arange(change.size) == variable))
                for value in np.flatnonzero(shot.naive.priors[variable])
            )
            for variable in shot.model.edge_variable[shot.model.check_edges(check)]
        )
        ((variable, value),) = fault.terms
        assert not shot.truth[variable]
        assert_percent(text, rf"innocent {re.escape(term)} \(", shot.beliefs[-1, variable, value])
        named = {shot.model.node_named(w) - change.size for w in re.findall(r"[zD][\d@]+", further)}
        assert named | {check} <= shot.naive.lit(shot.model.values(fault)) & lit

    pattern = r"innocent (\S+) [^)]*\)[^.]*\. By the prior, (that is .*? as likely) as (\S+)\."
    for suspect, words, missed in re.findall(pattern, text):
        faults = (shot.model.values(shot.model.parse(term)) for term in (suspect, missed))
        assert_factor(words, "that is TIMES", shot.naive.ratio(*faults))


def check_close_look(shot, section):
    """It has the faults that its title names, their checks, and every true fault on those."""
    terms = re.findall(r"(\S+) (?:hides|looks guilty)", section.title)
    checks = set().union(*(shot.naive.lit(shot.model.values(shot.model.parse(t))) for t in terms))
    everything = np.arange(shot.truth.size)
    causes = {
        v for v in ones(shot.truth) if shot.naive.lit(shot.truth * (everything == v)) & checks
    }
    assert ones(section.shown["first"]) == causes
    assert section.nodes == causes | ones(section.shown["second"]) | {
        c + everything.size for c in checks
    }


def test_the_shots_show_every_kind_of_clue():
    sources = ("hp129-ds", "surface-7, OSD", "bb144, OSD", "surface circuit")
    shots = [shot for source in sources for shot in shots_of(source)]
    text = " ".join(answer_from(shot.diagnosis, None, None).text for shot in shots)
    for clue in (
        "shows on only",
        "shows on none",
        "does not show on",
        "looks guilty",
        "would explain",
        "A close look",
        "By the prior, that is",
        "would put this right",
        "can miss a likelier one",
    ):
        assert clue in text


def naive_blame(shot):
    """The blame, the chance of the right class, and that of the likeliest other one."""
    chances, _ = shot.naive.classes(shot.trace.syndrome)
    own = shot.naive.class_of(shot.truth)
    right, wrong = chances[own], np.delete(chances, own).max()
    if right > wrong * (1 + 1e-7):
        return "decoder", right, wrong
    if not shot.naive.priors[np.arange(shot.truth.size), shot.truth].all():
        return "prior", right, wrong
    return "toss-up" if right > wrong * (1 - 1e-7) else "noise", right, wrong


SMALL = list(SOURCES)[:12]


@pytest.mark.parametrize("source", SMALL)
def test_the_blame_its_figures_and_the_remedy_are_true(source):
    for shot in shots_of(source):
        naive, (blame, right, wrong) = shot.naive, naive_blame(shot)
        assert naive.is_small
        ruling = ruling_on(shot.trace, shot.known)
        advice = advice_on(shot.diagnosis, ruling)
        answer = answer_from(shot.diagnosis, ruling, advice)
        headline, evidence = answer.headline, answer.sections[-1].text
        starts = {"noise": "Lost anyway", "toss-up": "A toss-up", "prior": "The prior's fault"}
        assert answer.blame == blame
        assert headline.startswith(starts.get(blame, f"{shot.trace.answer.decoder}'s fault"))
        if right:
            assert_percent(evidence, "The right answer gets ", right)
        if blame == "noise":
            assert ("another wrong" in headline) == (
                shot.trace.result.converged and "same mistake" not in evidence
            )
            assert_factor(headline, "wrong answer is TIMES as the right one", wrong / right)
            shown = answer.sections[-1].shown
            rival = shot.estimate
            if "same mistake" not in evidence:
                rival = shot.reference ^ shown["first"] ^ shown["second"]
                assert not naive.is_harmless(rival ^ shot.estimate)
            assert not naive.lit(rival ^ shot.reference)
            chances, _ = naive.classes(shot.trace.syndrome)
            assert chances[naive.class_of(rival)] == pytest.approx(wrong)
        elif blame == "decoder":
            check_what_the_best_decoder_counted(shot, headline, evidence)
        if alone := "".join(re.findall("Alone, .*", evidence)):
            ratio = naive.ratio(shot.estimate, shot.reference ^ shot.diagnosis.harmless)
            chances, _ = naive.classes(shot.trace.syndrome)
            together = chances[naive.class_of(shot.estimate)] / right
            for words, odds in zip(alone.split("Counting"), (ratio, together), strict=True):
                if "equally" in words:
                    assert odds == pytest.approx(1, abs=0.05)
                else:
                    more = r"(?:\(B\)|answer)" if odds > 1 else r"(?:\(A\)|truth|guess)"
                    assert_factor(words, f"{more} is TIMES", max(odds, 1 / odds))
        if places := re.search(r"stalled in (\d+)", headline):
            assert int(places[1]) == sum(bool(p.unexplained) for p in shot.diagnosis.places)
        if advice.remedy:
            settings = replace(shot.trace.settings, **advice.remedy.changes)
            values = decode(shot.model, shot.trace.syndrome, settings).values
            assert naive.is_harmless(values ^ shot.truth)


def check_what_the_best_decoder_counted(shot, headline, evidence):
    naive, (chances, likeliest) = shot.naive, shot.naive.classes(shot.trace.syndrome)
    own, theirs = naive.class_of(shot.truth), naive.class_of(shot.estimate)
    if not shot.trace.result.converged:
        assert_percent(headline, "gets it right, and is ", chances[own])
        if "add up:" in evidence:
            assert_factor(evidence, "together they are TIMES", chances[own] / likeliest[own])
        return
    assert_factor(headline, "the right one is TIMES", chances[own] / chances[theirs])
    assert_percent(evidence, "the decoder's ", chances[theirs])
    everything = np.arange(shot.truth.size)
    total = naive._tables[0][sum(1 << c for c in ones(shot.trace.syndrome))].sum()
    gain = likeliest[own] * total / naive.priors[everything, shot.estimate].prod()
    if "overlooked" in evidence:
        assert_factor(evidence, "alone is TIMES as its answer", gain)
    else:
        assert gain < 1.06


def test_the_blame_for_wide_graphs_agrees_on_small_ones():
    outcomes = Counter()
    for shot in (shot for source in SMALL for shot in shots_of(source)[:10]):
        weighing = weigh_by_tally(Case.of(shot.trace, shot.known))
        blame = blame_by(shot.trace, shot.known, weighing.prospect)
        outcomes["untold" if blame is None else blame == naive_blame(shot)[0]] += 1
    assert outcomes[True] >= 0.9 * outcomes.total()


@pytest.mark.parametrize("source", SMALL)
def test_a_wrong_turn_is_marked_only_where_a_decoder_could_have_known(source):
    for shot in shots_of(source):
        if shot.diagnosis.failure.first_wrong_turn:
            assert naive_blame(shot)[0] == "decoder"
            assert shot.trace.syndrome.any()
