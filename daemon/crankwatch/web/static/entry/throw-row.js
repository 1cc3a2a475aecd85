// One throw's row of the survey form, checked by the daemon as it is typed.

import { enginePath, post } from "../common/api.js";
import { button, fill, html } from "../common/dom.js";
import { signed } from "../common/format.js";
import { badge, hasFigures } from "../common/levels.js";
import {
  cellKey,
  conditionOf,
  lacksUnit,
  positionsOf,
  readingsOf,
  readingsPayload,
  unitDoubt,
} from "./draft.js";
import { withoutPlace } from "./save.js";
import { parseReading } from "./typed.js";

const PAUSE_MS = 350;
const FEWEST_TO_CHECK = 2;
const PLACES = {
  210: "bottom, port",
  270: "port",
  0: "top",
  90: "starboard",
  150: "bottom, stbd",
  180: "bottom",
};

/** `onEdit` is called after each change to the draft. */
export function throwRow({ engine, layout: { gauge } }, number, draft, onEdit) {
  const progress = html("span", { class: "hint" });
  const result = html("div", { class: "result", role: "status" });
  const readings = () => readingsOf(draft, number, gauge);
  let turn = 0;
  let unchecked = false;

  function cell({ label, angle_deg: angle }) {
    const key = cellKey(number, label);
    const input = html("input", {
      inputmode: "decimal",
      enterkeyhint: "next",
      autocomplete: "off",
      "aria-label": `Throw ${number} ${label}`,
      value: draft.values[key],
      oninput: edited,
      onchange: tidy,
    });
    const mark = () =>
      input.setAttribute("aria-invalid", Number.isNaN(parseReading(input.value)?.value));
    function edited() {
      draft.values[key] = input.value;
      mark();
      onEdit();
      check(PAUSE_MS);
    }
    // What a gauge types is too long for the cell.
    function tidy() {
      input.value = parseReading(input.value)?.tidy ?? "";
      draft.values[key] = input.value;
      onEdit();
    }
    // A tablet's number pad may have no minus.
    function changeSign() {
      const text = input.value.trim();
      input.value = /^[-−–—]/.test(text) ? text.slice(1) : `-${text.replace(/^\+/, "")}`;
      input.focus();
      edited();
    }
    mark();
    return html(
      "div",
      { class: "cell" },
      html("span", {}, html("b", {}, label), ` ${PLACES[angle] ?? ""}`),
      button("±", changeSign, {
        tabindex: -1,
        "aria-label": `Change the sign of ${label} at throw ${number}`,
        onmousedown: (event) => event.preventDefault(),
      }),
      input,
    );
  }

  async function check(pause = 0) {
    const mine = ++turn;
    const typed = readings();
    unchecked = false;
    progress.textContent = `${typed.length} of ${Math.max(gauge.positions.length, typed.length)}`;
    // The old verdict goes at once, since it is not about these values.
    result.classList.add("pending");
    await new Promise((resolve) => setTimeout(resolve, pause));
    if (mine !== turn) return;
    const content = await verdictOn(typed).catch((error) => {
      unchecked = true;
      return badge("unknown", `Not checked: ${error.message}`);
    });
    if (mine !== turn) return;
    fill(result, content).classList.remove("pending");
  }

  async function verdictOn(typed) {
    const garbled = typed.find(({ value }) => Number.isNaN(value));
    if (garbled) return badge("caution", `${garbled.label} is not a number`);
    if (typed.length < FEWEST_TO_CHECK) return null;
    if (lacksUnit(draft, typed)) return badge("caution", "Choose the unit above");
    const answer = await post(enginePath(engine, "check"), {
      ...readingsPayload(draft, typed, gauge),
      condition: conditionOf(draft),
    });
    if (answer.refusal) return badge("caution", withoutPlace(answer.refusal));
    const doubt = unitDoubt(draft, typed);
    return doubt ? badge("caution", doubt) : throwVerdict(answer.assessment, number);
  }

  check();
  return {
    element: html(
      "div",
      { class: "throw-row", role: "group", "aria-label": `Throw ${number}`, "data-throw": number },
      html("h3", {}, `Throw ${number}`, progress),
      positionsOf(draft, gauge).map(cell),
      result,
    ),
    check,
    retry: () => unchecked && check(),
    isFull: () =>
      readings().filter(({ value }) => !Number.isNaN(value)).length >= gauge.positions.length,
  };
}

function throwVerdict({ throws: [one], concerns }, number) {
  if (!one || !hasFigures(one)) return null;
  const own = concerns.filter(({ throw: at, key }) => at === number || key === "not-judged");
  const figures = ["vertical", "horizontal", "closure"].map(
    (name) => `${name} ${signed(one[`${name}_mm`])}`,
  );
  const fine = one.complete ? badge("normal", "Within limits") : badge("unknown", "Incomplete");
  return [
    html(
      "p",
      {},
      own.length ? badge(one.level) : fine,
      html("span", {}, `${figures.join(" · ")} mm`),
    ),
    // Until a doubtful throw is read again, advice about its bearings would mislead.
    own
      .filter(({ key }) => !one.doubtful || key.startsWith("doubtful-"))
      .map(({ message }) => html("p", { class: "hint" }, message)),
  ];
}
