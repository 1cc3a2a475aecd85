"""Leading the engineer through a survey: what each line from the dial, and each key, does."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from crankwatch.assessment.result import Assessment, Check
from crankwatch.assessment.unjudged import NOT_JUDGED
from crankwatch.config import Config
from crankwatch.config.gauge import MM_PER_UNIT
from crankwatch.dial.draft import Draft
from crankwatch.dial.events import Line, Notice, Typed
from crankwatch.dial.folder import Folder
from crankwatch.dial.formats import Format, Shown
from crankwatch.errors import InputError
from crankwatch.levels import worst

KEYS = "b back, r read this throw again, s skip, q stop for now, f finish; then Enter."
_PLACES = {
    210: "near bottom, port side",
    270: "to port",
    0: "at top",
    90: "to starboard",
    150: "near bottom, starboard side",
}
_FRESH_S = 1.0


@dataclass(frozen=True, slots=True)
class Dial:
    form: Format
    unit: str
    """Of values that state none, typed ones too."""
    channel: str | None = None
    continuous: bool = False
    least_gap_s: float = 1.0


class Guide:
    def __init__(
        self,
        config: Config,
        engine_id: str,
        dial: Dial,
        folder: Folder,
        draft: Draft,
        say: Callable[[Notice], None],
        ask_dial: Callable[[], None],
    ) -> None:
        self._config, self._engine_id, self._dial = config, engine_id, dial
        self._folder, self._say, self._ask_dial = folder, say, ask_dial
        self.draft = draft
        self.over = False
        self._channel = dial.channel
        self._latest: Shown | None = None
        self._heard = -math.inf
        self._in_doubt = False
        self._has_keyboard = True

    def prompt(self) -> None:
        step = self.draft.next_step
        if self._in_doubt:
            self._warn("Type r to read this throw again, or k to keep it.")
        elif step:
            self._say(Notice(f"Throw {step.throw}: crankpin {_PLACES[round(step.angle_deg)]}?"))
        elif self._has_keyboard:
            self._say(Notice("Every throw is read. Type f to finish, or b to go back."))
        else:
            self._finish()

    def hear(self, line: Line) -> None:
        try:
            shown = self._dial.form.parse(line.data)
            garbled = not line.whole
        except ValueError:
            shown, garbled = None, True
        if garbled:
            self._latest = None
            self._warn(f"Not understood: {repr(line.data[:30])[1:]}. Send that reading again.")
        elif shown:
            self._on_value(shown, line.time)

    def obey(self, typed: Typed) -> None:
        key = None if typed.text is None else typed.text.strip().lower()
        if key == "":
            self._on_enter(typed.time)
        elif key is None:
            self._has_keyboard = False
            if self._in_doubt or not self.draft.next_step:
                self._keep_throw()
        elif key in ("b", "r"):
            self._in_doubt = False
            self._move_to(self.draft.back() if key == "b" else self.draft.before_throw())
            self.prompt()
        elif key == "k" and self._in_doubt:
            self._keep_throw()
        elif key == "s":
            self._take(None)
        elif key == "f":
            self._finish()
        elif key == "q":
            self.pause()
        elif re.fullmatch(r"[+-]?[0-9]*[.,]?[0-9]+", key):
            self._take(Shown(float(key.replace(",", "."))))
        else:
            self._warn(f"Type a reading in {self._dial.unit}, or {KEYS}")

    def pause(self) -> None:
        """What has been read is sent, and the draft stays for the next start."""
        self._folder.post(self.draft)
        self.over = True
        if self.draft.has_readings:
            self._say(Notice("Stopped. Run the same command to go on from here."))

    def _on_value(self, shown: Shown, time: float) -> None:
        self._channel = self._channel or shown.channel
        if shown.channel and shown.channel != self._channel:
            self._warn(f"Ignored transmitter {shown.channel}: this survey uses {self._channel}.")
            return
        gap_s, self._heard, self._latest = time - self._heard, time, shown
        if self._dial.continuous:
            return
        if gap_s < self._dial.least_gap_s:
            # No shaft turns so fast, and a double press would shift every later reading.
            self._warn("Ignored a second value. If the dial never stops, add --continuous.")
        else:
            self._take(shown)

    def _on_enter(self, time: float) -> None:
        if not self._dial.continuous and self._dial.form.request:
            self._ask_dial()
        elif not self._dial.continuous:
            self._warn("Press the dial's data button, or type the reading.")
        elif self._latest and time - self._heard < _FRESH_S:
            self._take(self._latest)
        else:
            self._warn("The dial is not sending. Check it, or type the reading.")

    def _take(self, shown: Shown | None) -> None:
        step = self.draft.next_step
        if step is None or self._in_doubt:
            self._warn("That was not taken.")
            self.prompt()
            return
        value_mm = shown and round(shown.value * MM_PER_UNIT[shown.unit or self._dial.unit], 6)
        draft = self.draft.taking(value_mm)
        try:
            assessment = None if not draft.has_readings else self._assessed(draft)
        except InputError as error:
            self._warn(f"That was not taken: {error}.")
            self.prompt()
            return
        self._move_to(draft)
        self._say(Notice("  skipped" if value_mm is None else f"  {value_mm:+z.4f} mm"))
        if draft.next_step and draft.next_step.throw == step.throw:
            self.prompt()
        elif assessment and self._tell_of(step.throw, assessment) and self._has_keyboard:
            self._in_doubt = True
            self.prompt()
        else:
            self._keep_throw()

    def _assessed(self, draft: Draft) -> Assessment:
        return draft.assessed(self._config, self._engine_id)

    def _tell_of(self, number: int, assessment: Assessment) -> bool:
        """Returns whether the throw's readings are in doubt."""
        throw = next((one for one in assessment.throws if one.throw == number), None)
        if throw is None:
            return False
        figures = {"T - B": throw.vertical_mm, "P - S": throw.horizontal_mm}
        known = [f"{name} = {mm:+z.3f} mm" for name, mm in figures.items() if mm is not None]
        concerns = [one for one in assessment.concerns if _bears_on(one, number)]
        level = worst([throw.level, *(one.level for one in concerns)])
        word = level if throw.sound or level.rank else "not fully read"
        self._say(Notice(f"Throw {number}: {', '.join([*known, word])}."))
        for concern in concerns:
            self._warn(concern.message)
        return throw.doubtful

    def _keep_throw(self) -> None:
        self._in_doubt = False
        self._folder.post(self.draft)
        self.prompt()

    def _move_to(self, draft: Draft) -> None:
        self._folder.keep(draft)
        self.draft = draft

    def _finish(self) -> None:
        self._folder.finish(self.draft)
        self.over = True
        if not self.draft.has_readings:
            self._say(Notice("Finished, with no readings."))
            return
        assessment = self._assessed(self.draft)
        part = "" if assessment.complete else " in what was read; the survey is not complete"
        self._say(Notice(f"Survey {self.draft.id}: {assessment.level}{part}."))
        causes = [one.message for one in assessment.concerns if one.part_of is None]
        for text in (*causes, *assessment.not_judged):
            self._say(Notice(f"  {text}"))

    def _warn(self, text: str) -> None:
        self._say(Notice(text, urgent=True))


def _bears_on(concern: Check, throw: int) -> bool:
    pair = concern.key.partition("neighbours-")[2].split("-")
    return concern.throw == throw or str(throw) in pair or concern.key == NOT_JUDGED
