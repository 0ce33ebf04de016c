"""The answer to Why? as rich text, with its evidence folded."""

import html
import re

from dsbp_gui.analysis.section import Section, figure
from dsbp_gui.analysis.why import Why
from dsbp_gui.ui.graph.highlights import STYLES, TAG_TONES
from dsbp_gui.ui.widgets import subscripts
from dsbp_gui.ui.widgets.glossary import glossed
from dsbp_gui.ui.widgets.pages import paragraph
from dsbp_gui.ui.widgets.theme import Theme


def why_markup(answer: Why, opened: int | None, theme: Theme) -> str:
    """The page with one section unfolded, or none. Each title links to `section:INDEX`."""
    seen = set[str]()

    def linked(markup: str) -> str:
        return glossed(markup, "advanced", seen, f"color: {theme.text}")

    parts = [linked(f"<p class=sentence><b>{_tagged(answer.headline, theme)}</b></p>")]
    notes = glossed(
        _tagged(" ".join(answer.notes), theme), "advanced", seen, f"color: {theme.muted}"
    )
    parts.append(f"<p class=muted>{notes}</p>")
    rows = []
    for index, section in enumerate(answer.sections):
        link = f'<a href="section:{index}">'
        arrow = "▾" if index == opened else "▸"
        title = _tagged(section.title, theme)
        if section.number:
            tone = theme.tones[STYLES["place"].tone]
            title = f'<b style="color: {tone}">{section.number}.</b> {title}'
        rows.append(f"<tr><td width=10>{link}{arrow}</a></td><td>{link}{title}</a></td></tr>")
        if section.gist and opened is None:
            gist = linked(_tagged(section.gist, theme))
            rows.append(f"<tr><td></td><td class=gist>{gist}</td></tr>")
        elif index == opened:
            body = "".join(f"<p>{_tagged(each, theme)}</p>" for each in section.sentences)
            rows.append(f"<tr><td></td><td>{linked(body)}{_faults(section, theme)}</td></tr>")
    if rows:
        parts.append(
            f"<table class=folds width=100% cellspacing=0 cellpadding=3>{''.join(rows)}</table>"
        )
    if answer.advice.sentence:
        parts.append(linked(paragraph(answer.advice.sentence)))
    return "".join(parts)


def _faults(section: Section, theme: Theme) -> str:
    """A table of the section's faults, with the priors that it argues from."""
    if not section.faults:
        return ""
    belief = "" if section.faults[0].belief is None else "BP's belief"
    rows = [f"<tr><th></th><th align=right>prior</th><th align=right>{belief}</th></tr>"]
    for fault in section.faults:
        figures = ("" if p is None else figure(p) for p in (fault.prior, fault.belief))
        cells = "".join(f"<td align=right><nobr>{each}</nobr></td>" for each in figures)
        rows.append(f"<tr><td>{_tagged(f'{fault.tag} {fault.term}', theme)}</td>{cells}</tr>")
        if fault.description:
            rows.append(f"<tr><td colspan=3 class=muted>{html.escape(fault.description)}</td></tr>")
    return f"<table width=100% cellspacing=0 cellpadding=1>{''.join(rows)}</table>"


def _tagged(text: str, theme: Theme) -> str:
    """A text as markup, with each tag such as (A) in its colour on the graph."""

    def coloured(match: re.Match[str]) -> str:
        if match[1] not in TAG_TONES:
            return match[0]
        return f'<b style="color: {theme.tones[TAG_TONES[match[1]]]}">{match[0]}</b>'

    return re.sub(r"\((.)\)", coloured, subscripts(html.escape(text)))
