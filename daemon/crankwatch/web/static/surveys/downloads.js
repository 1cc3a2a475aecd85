// Files to take away.

import { download } from "../common/api.js";
import { button, faultLine, field, html, panel, select } from "../common/dom.js";
import { endOfDay } from "../common/format.js";

export function downloadPanel(engine) {
  const [from, to] = [0, 1].map(() => html("input", { type: "date" }));
  const engines = select([
    ["", "All engines"],
    [engine, `Only ${engine}`],
  ]);
  const fault = faultLine();

  const fetching =
    (path, query = () => ({})) =>
    async ({ currentTarget: pressed }) => {
      pressed.disabled = true;
      try {
        await download(path, query());
        fault.textContent = "";
      } catch (error) {
        fault.textContent = `No file was made: ${error.message}.`;
      }
      pressed.disabled = false;
      pressed.focus();
    };
  const period = () => ({ engine: engines.value, from: from.value, to: endOfDay(to.value) });

  return panel(
    "Report, and the file for the office",
    html(
      "div",
      { class: "fields" },
      field("Report on", engines),
      field("First day (blank for all)", from),
      field("Last day", to),
    ),
    html(
      "p",
      { class: "hint" },
      "The file for the office is small enough for e-mail. It always covers every engine, whatever the days above, and holds no password.",
    ),
    fault,
    html(
      "div",
      { class: "actions" },
      button("Download the report", fetching("report", period)),
      button("Download the file for the office", fetching("ship-file")),
    ),
  );
}
