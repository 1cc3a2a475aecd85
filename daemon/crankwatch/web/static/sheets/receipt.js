// What came of reading or saving one file.

import { button, fold, html } from "../common/dom.js";
import { badge } from "../common/levels.js";
import { place } from "../common/places.js";
import { accountParts, resultParts, warningLines } from "./account.js";
import { questionsOf } from "./options.js";

const MOST_UNFOLDED = 2;
const CHANGES = {
  new: ["New", "Added"],
  correction: ["A correction", "Corrected"],
  known: ["Known already", "Known already"],
  superseded: ["Known, and corrected since", "Known, and corrected since"],
};

export function receiptParts(
  engine,
  { surveys, faults, left_out: leftOut, profiles },
  isPreview,
  onChange,
) {
  function surveyParts({ survey, source, change, words, account, assessment }) {
    const loud = account?.warnings ?? [];
    const reading = isPreview && [
      account && accountParts(account, onChange),
      assessment && resultParts(assessment),
    ];
    const name = isPreview
      ? `${survey}, from ${source}`
      : html("a", { href: place(engine, "survey", survey) }, survey);
    return [
      html("p", {}, html("b", {}, CHANGES[change][isPreview ? 0 : 1]), ": survey ", name),
      warningLines(account),
      words.filter((text) => !loud.includes(text)).map((text) => html("p", {}, text)),
      reading &&
        (surveys.length > MOST_UNFOLDED ? fold(survey, "How it was read", reading) : reading),
    ];
  }
  const asking = faults.filter(({ questions }) => questions.length);
  return [
    surveys.map(surveyParts),
    faults
      .filter((one) => !asking.includes(one))
      .map(({ words }) => html("p", {}, badge("caution", "Not stored"), ` ${words}`)),
    faults.map(({ account }) => account && accountParts(account, onChange)),
    leftOut.map((one) =>
      html(
        "p",
        { class: "hint" },
        `Skipped: ${one.words} `,
        isPreview &&
          questionsOf(one).length > 0 &&
          button("Read it too", () => questionsOf(one).forEach(onChange)),
      ),
    ),
    profiles.map((name) => html("p", {}, `The form is remembered as "${name}".`)),
    asking.length > 0 && html("p", {}, badge("caution", "Not stored yet. Please answer:")),
  ];
}
