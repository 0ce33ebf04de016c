"""The answer to Why? as HTML. A `data-sheet` names the sheet that marks a part on the graph."""

import re

from dsbp_gui.analysis.section import Section, figure
from dsbp_gui.ui.graph.highlights import STYLES, TAG_TONES
from dsbp_gui.ui.page.panels import noted, prose
from dsbp_gui.ui.page.recording import Explanation
from dsbp_gui.ui.widgets import glossary


def why_panel(explanation: Explanation, whose: str) -> str:
    """`whose` names the side of a comparison, and is empty otherwise."""
    why, seen = explanation.why, set[str]()
    button = ""
    if explanation.overview is not None:
        button = f'<button data-sheet="{explanation.overview}">Mark it on the graph</button>'
    parts = [
        f"<h2><span>Why? <i>{prose(whose)}</i></span>{button}</h2>",
        f"<p><b>{_glossed(why.headline, seen)}</b></p>",
        f"<p><i>{_tagged(' '.join(why.notes))}</i></p>",
    ]
    for section, sheet in zip(why.sections, explanation.sections, strict=True):
        title = _tagged(section.title)
        if section.number:
            title = f"{_toned(f'{section.number}.', STYLES['place'].tone)} {title}"
        if section.gist:
            title += f"<span>{_tagged(section.gist)}</span>"
        link = "" if sheet is None else f' data-sheet="{sheet}"'
        body = "".join(f"<p>{_glossed(each, seen)}</p>" for each in section.sentences)
        parts.append(f"<details{link}><summary>{title}</summary>{body}{_faults(section)}</details>")
    if why.advice.sentence:
        parts.append(f"<p>{_glossed(why.advice.sentence, seen)}</p>")
    return f'<section class="why">{"".join(parts)}</section>'


def _faults(section: Section) -> str:
    if not section.faults:
        return ""
    belief = "" if section.faults[0].belief is None else "BP's belief"
    rows = [f"<tr><th></th><th>prior</th><th>{belief}</th></tr>"]
    for fault in section.faults:
        name = _tagged(f"{fault.tag} {fault.term}")
        if fault.description:
            name += f"<br><i>{prose(fault.description)}</i>"
        figures = ("" if p is None else figure(p) for p in (fault.prior, fault.belief))
        rows.append(f"<tr><td>{name}</td>{''.join(f'<td>{each}</td>' for each in figures)}</tr>")
    return f"<table>{''.join(rows)}</table>"


def _glossed(text: str, seen: set[str]) -> str:
    """A text whose hard words carry their glossary entries, where the window links to them."""

    def term(link: re.Match[str]) -> str:
        entry = glossary.entries()[int(link[1])]
        note = noted(f"<b>{prose(entry.term)}</b><br>{prose(entry.text)}")
        return f"<dfn {note}>{link[2]}</dfn>"

    linked = glossary.glossed(_tagged(text), "advanced", seen)
    return re.sub(r'<a href="\w+:(\d+)"[^>]*>(.*?)</a>', term, linked)


def _tagged(text: str) -> str:
    """A text as HTML, with each tag such as (A) in its colour on the graph."""

    def coloured(tag: re.Match[str]) -> str:
        return _toned(tag[0], TAG_TONES[tag[1]]) if tag[1] in TAG_TONES else tag[0]

    return re.sub(r"\((.)\)", coloured, prose(text))


def _toned(markup: str, tone: int) -> str:
    return f'<b style="color:var(--tone{tone})">{markup}</b>'
