// Uploading sheets. Each is shown as it was read, and nothing is stored until the user saves it.

import { enginePath, upload } from "../common/api.js";
import { button, field, fill, fold, html, panel } from "../common/dom.js";
import { counted } from "../common/format.js";
import { badge } from "../common/levels.js";
import { place } from "../common/places.js";
import { accountParts, resultParts, warningLines } from "./account.js";
import { questionList } from "./questions.js";

const MOST_UNFOLDED = 2;
const CHANGES = {
  new: ["New", "Added"],
  correction: ["A correction", "Corrected"],
  known: ["Known already", "Known already"],
  superseded: ["Known, and corrected since", "Known, and corrected since"],
};

export function uploadPanel(engine, onStored) {
  const list = html("div", { id: "uploads" });
  const saveAll = button("Save all that have no question or warning", saveReady, { hidden: true });
  let cards = [];

  async function chosen({ target }) {
    cards = [...target.files].map((file) => fileCard(engine, file, saved));
    target.value = "";
    saveAll.hidden = true;
    fill(
      list,
      cards.map(({ element }) => element),
    );
    for (const card of cards) await card.preview();
    saveAll.hidden = cards.length < 2;
  }

  // A form that is now remembered may settle the questions of the files that wait.
  async function saved({ profiles }) {
    onStored();
    if (profiles.length) for (const card of cards) if (!card.isSaved()) await card.preview();
  }

  async function saveReady() {
    for (const card of cards) if (card.isPlain()) await card.save();
  }

  const picker = html("input", { type: "file", multiple: true, onchange: chosen });
  return panel(
    `Upload sheets of ${engine}`,
    field("A spreadsheet, CSV or JSON. You see how it is read before anything is stored.", picker),
    list,
    saveAll,
  );
}

/** Answers belong to one file, so that they never settle another's question unseen. */
function fileCard(engine, file, onSaved) {
  const outcome = html("div", { role: "status" }, "Waiting…");
  const questions = questionList(preview);
  const remember = html("input", { type: "checkbox", checked: true });
  const foot = html("div", { class: "actions" });
  let asked = 0;
  let shown = null;
  let isSaved = false;

  async function send(more) {
    const turn = ++asked;
    // Until the answer is in, what is on the screen is not what would be stored.
    shown = null;
    fill(foot, html("p", { class: "hint" }, "Reading…"));
    const query = {
      name: file.name.slice(-200),
      answers: JSON.stringify(questions.answers()),
      ...more,
    };
    const receipt = await upload(enginePath(engine, "sheets"), file, query).catch(refusal);
    if (turn !== asked) return null;
    shown = receipt;
    isSaved = !more.preview && !receipt.faults.length;
    if (!receipt.failed) questions.require(receipt.faults.flatMap((one) => one.questions));
    questions.element.hidden = isSaved;
    fill(outcome, receiptParts(engine, receipt, more.preview, questions.offer));
    fill(
      foot,
      more.preview && saveControls(receipt),
      receipt.failed && button("Try again", preview),
    );
    return receipt;
  }

  function saveControls({ surveys }) {
    const canRemember = surveys.some(({ account }) => account?.can_be_saved);
    const news = surveys.filter(isNews).length;
    return [
      (news > 0 || canRemember) &&
        button(news > 1 ? `Save ${counted(news, "survey")}` : "Save", save, { class: "primary" }),
      canRemember &&
        html("label", { class: "tick" }, remember, "Remember this form, and do not ask again"),
    ];
  }

  function preview() {
    return send({ preview: true });
  }

  async function save() {
    const receipt = await send({ remember: remember.checked });
    if (receipt) await onSaved(receipt);
  }

  return {
    element: html(
      "div",
      { class: "upload" },
      html("h3", {}, file.name),
      outcome,
      questions.element,
      foot,
    ),
    preview,
    save,
    isSaved: () => isSaved,
    isPlain: () =>
      !isSaved &&
      shown?.faults.length === 0 &&
      shown.surveys.some(isNews) &&
      shown.surveys.every(({ account }) => !account?.warnings.length),
  };
}

const isNews = ({ change }) => change === "new" || change === "correction";

function refusal({ message }) {
  const faults = [{ words: message, questions: [] }];
  return { failed: true, surveys: [], faults, skipped_words: [], profiles: [] };
}

function receiptParts(
  engine,
  { surveys, faults, skipped_words: skipped, profiles },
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
    skipped.map((text) => html("p", { class: "hint" }, `Skipped: ${text}`)),
    profiles.map((name) => html("p", {}, `The form is remembered as "${name}".`)),
    asking.length > 0 && html("p", {}, badge("caution", "Not stored yet. Please answer:")),
  ];
}
