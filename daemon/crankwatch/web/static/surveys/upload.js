// Uploading sheets. Where a sheet leaves something open, the user is asked; nothing is guessed.

import { enginePath, upload } from "../common/api.js";
import { button, field, fill, html, panel, select } from "../common/dom.js";
import { UNITS } from "../common/format.js";
import { badge } from "../common/levels.js";

const choice =
  (...choices) =>
  () =>
    select([["", "Not stated"], ...choices]);
const typed = (type) => () => html("input", { type });

// By the API's parameters, which are the flags that the daemon's messages name.
const QUESTIONS = {
  unit: ["Unit", choice(...UNITS)],
  date_order: [
    "Date order",
    choice(["dmy", "day/month/year"], ["mdy", "month/day/year"], ["ymd", "year/month/day"]),
  ],
  date: ["Date", typed("date")],
  positions: [
    "Positions",
    choice(["port-starboard", "B1 P T S B2"], ["man", "B1 C T E B2"], ["lettered", "A B C D E"]),
  ],
  first_side: ["First side", choice(["port", "port"], ["starboard", "starboard"])],
  position_of: ["Position of", choice(["crankpin", "the crankpin"], ["gauge", "the gauge"])],
  closing_positive: ["Plus means", choice(["false", "opening"], ["true", "closing"])],
  numbered_from: [
    "Numbered from",
    choice(["free-end", "the free end"], ["drive-end", "the drive end"]),
  ],
  sheet: ["Sheet", typed("text")],
  encoding: ["Encoding", typed("text")],
  partial: ["Partial survey of this engine", choice(["true", "yes"])],
  overrule: ["Overrule the sheet's unit and date", choice(["true", "yes"])],
};
const CHANGES = {
  new: "Added",
  correction: "Corrected",
  known: "Known already",
  superseded: "Known, and corrected since",
};

export function uploadPanel(engine, onStored) {
  const cards = html("div", { id: "uploads" });
  async function chosen({ target }) {
    const files = [...target.files].map((file) => fileCard(engine, file, onStored));
    target.value = "";
    fill(
      cards,
      files.map(({ element }) => element),
    );
    for (const file of files) await file.send();
  }
  const picker = html("input", { type: "file", multiple: true, onchange: chosen });
  return panel(
    `Upload sheets of ${engine}`,
    field("CSV, TSV, XLSX or JSON. Safe to repeat.", picker),
    cards,
  );
}

/** Answers belong to one file, so that they never settle another's question unseen. */
function fileCard(engine, file, onStored) {
  const controls = new Map(Object.entries(QUESTIONS).map(([name, [, make]]) => [name, make()]));
  const outcome = html("div", { role: "status" }, "Waiting…");
  const questions = html("div");

  async function send() {
    const answers = Object.fromEntries([...controls].map(([name, { value }]) => [name, value]));
    fill(outcome, "Reading…");
    fill(questions);
    const receipt = await upload(enginePath(engine, "sheets"), file, {
      ...answers,
      name: file.name.slice(-200),
    }).catch((error) => ({
      surveys: [],
      skipped: [],
      faults: [{ message: error.message, options: [] }],
    }));
    fill(outcome, receiptLines(receipt));
    if (receipt.faults.length) ask(new Set(receipt.faults.flatMap(({ options }) => options)));
    if (receipt.surveys.length) onStored();
  }

  function ask(wanted) {
    const pressing = ([name, control]) => wanted.has(name) || control.value !== "";
    const fields = (entries) =>
      html(
        "div",
        { class: "fields" },
        entries.map(([name, control]) => field(QUESTIONS[name][0], control)),
      );
    fill(
      questions,
      wanted.size > 0 &&
        html("p", { class: "hint" }, "These fields stand for the flags that the message names."),
      fields([...controls].filter(pressing)),
      html(
        "details",
        {},
        html("summary", {}, "Other settings"),
        fields([...controls].filter((one) => !pressing(one))),
      ),
      button("Try again", send, { class: "primary" }),
    );
  }

  return {
    element: html("div", { class: "upload" }, html("h3", {}, file.name), outcome, questions),
    send,
  };
}

function receiptLines({ surveys, faults, skipped }) {
  return [
    faults.map(({ message }) => html("p", {}, badge("caution", "Not stored"), ` ${message}`)),
    surveys.map(({ survey, change, remarks }) => [
      html("p", {}, html("b", {}, CHANGES[change]), `: survey ${survey}`),
      remarks.map((remark) => html("p", { class: "hint" }, remark)),
    ]),
    skipped.map((message) => html("p", { class: "hint" }, `Skipped: ${message}`)),
  ];
}
