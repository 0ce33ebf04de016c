"""A student's first answers in a lesson, and the page that they have reached."""

from collections.abc import Callable

from dsbp_gui.errors import InputError
from dsbp_gui.wording import one_line
from dsbp_gui.workspace.hand_ins import Item
from dsbp_gui.workspace.lessons import Lesson, rehearsal
from dsbp_gui.workspace.observations import PLACEHOLDER
from dsbp_gui.workspace.progress import Progress, ProgressFile
from dsbp_gui.workspace.state import Workspace


class LessonRecord:
    def __init__(self, lesson: Lesson, complain: Callable[[str], None], *, is_kept: bool) -> None:
        """A record that is not kept is for an author who tries the lesson out."""
        self._lesson, self._complain, self.is_kept = lesson, complain, is_kept
        self._file = ProgressFile(lesson.model_dump_json(exclude_defaults=True))
        self.progress = self._file.read() if is_kept else Progress()
        if self.progress.page >= len(lesson.step):  # the file is damaged
            self.progress.page = 0

    @property
    def items(self) -> list[Item]:
        steps = enumerate(self._lesson.step)
        return [self._item(page) for page, step in steps if step.wait or step.choices]

    def workspaces_up_to(self, page: int) -> list[Workspace]:
        """What each step found, up to this one. Only the last is as the student left it."""
        steps = zip(range(page + 1), rehearsal(self._lesson), strict=False)
        found = [played.found for _, played in steps]
        if page and self.is_kept and (kept := self._file.workspace_at(page)):
            found[-1] = kept
        return found

    def reach(self, page: int, workspace: Workspace) -> None:
        if page != self.progress.page:
            self.progress.page = page
            self._save(workspace)

    def finish(self) -> None:
        if self.progress.page or not self.progress.finished:
            self.progress.page, self.progress.finished = 0, True
            self._save()

    def start_afresh(self) -> None:
        self.progress = self.progress.afresh()
        self._save()

    def note_answer(self, page: int, answer: str) -> None:
        item = self._item(page)
        if item.answer is None and not item.show_me:
            item.answer = answer
            self._save()

    def note_result(self, page: int, answer: str | None, right: bool) -> None:
        """Mark an answer, if it was the first; or a task, if it has never been shown."""
        item = self._item(page)
        counts = not item.show_me if answer is None else item.answer == answer
        if counts and item.right is None:
            item.right = right
            self._save()

    def note_show_me(self, page: int) -> None:
        self._item(page).show_me += 1
        self._save()

    def _item(self, page: int) -> Item:
        # What is filled in can differ between students, and they must have the same question.
        words = PLACEHOLDER.sub("…", one_line(self._lesson.step[page].say))
        blank = Item(label=f"Step {page + 1}", question=words)
        return self.progress.items.setdefault(page, blank)

    def _save(self, workspace: Workspace | None = None) -> None:
        if not self.is_kept:
            return
        try:
            self._file.write(self.progress)
            if workspace:
                self._file.keep_workspace(self.progress.page, workspace)
        except InputError as error:
            self._complain(f"Your progress will not outlast this window. {error}")
