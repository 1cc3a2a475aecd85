// Uploading sheets. Each is shown as it was read, and nothing is stored until the user saves it.

import { enginePath, upload } from "../common/api.js";
import { button, field, fill, html, panel, select } from "../common/dom.js";
import { counted } from "../common/format.js";
import { ENCODING, queryOf, questionsOf } from "./options.js";
import { questionList } from "./questions.js";
import { receiptParts } from "./receipt.js";

const SAMPLE_BYTES = 2 ** 16;

export function uploadPanel(engine, engineIds, onStored) {
  const list = html("div", { id: "uploads" });
  const saveAll = button("Save all that have no question or warning", saveReady, { hidden: true });
  let cards = [];

  async function chosen({ target }) {
    cards = [...target.files].map((file) => fileCard(engine, engineIds, file, saved));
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

  // Newest first, so that old surveys raise no alerts on their way in.
  async function saveReady() {
    for (const card of [...cards].sort((a, b) => b.time() - a.time())) {
      if (card.isPlain()) await card.save();
    }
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
function fileCard(usualEngine, engineIds, file, onSaved) {
  const owner = select(
    engineIds.map((id) => [id, id]),
    { onchange: preview },
  );
  owner.value = usualEngine;
  const outcome = html("div", { role: "status" }, "Waiting…");
  const questions = questionList(preview);
  const remember = html("input", { type: "checkbox" });
  const foot = html("div", { class: "actions" });
  let asked = 0;
  let shown = null;
  let isSaved = false;

  async function send(more) {
    const [turn, engine] = [++asked, owner.value];
    // Until the answer is in, what is on the screen is not what would be stored.
    shown = null;
    fill(foot, html("p", { class: "hint" }, "Reading…"));
    const query = {
      name: file.name.slice(-200),
      ...queryOf(questions.answers()),
      ...more,
    };
    const receipt = await upload(enginePath(engine, "sheets"), file, query).catch(refusal);
    const mayBeGarbled = await lacksUnicode(file);
    if (turn !== asked) return null;
    shown = receipt;
    // What the form left open holds for its next sheet too. A slip on this one may not.
    if (receipt.faults.some((one) => one.questions.length && !one.account)) remember.checked = true;
    isSaved = !more.preview && !receipt.faults.length;
    if (!receipt.failed) questions.require(receipt.faults.flatMap(questionsOf));
    questions.element.hidden = isSaved;
    owner.disabled = isSaved;
    fill(outcome, receiptParts(engine, receipt, more.preview, questions.offer));
    fill(
      foot,
      more.preview && saveControls(receipt),
      receipt.failed && button("Try again", preview),
      !isSaved && mayBeGarbled && button("Garbled letters?", () => questions.offer(ENCODING)),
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
      engineIds.length > 1 && html("div", { class: "fields" }, field("A sheet of engine", owner)),
      outcome,
      questions.element,
      foot,
    ),
    preview,
    save,
    isSaved: () => isSaved,
    time: () => Date.parse(shown?.surveys[0]?.assessment?.time) || 0,
    isPlain: () =>
      !isSaved &&
      shown?.faults.length === 0 &&
      shown.surveys.some(isNews) &&
      shown.surveys.every(({ account }) => !account?.warnings.length),
  };
}

async function lacksUnicode(file) {
  const start = file
    .slice(0, SAMPLE_BYTES)
    .text()
    .catch(() => "");
  return /\.(csv|tsv|txt)$/i.test(file.name) && (await start).includes("\ufffd");
}

const isNews = ({ change }) => change === "new" || change === "correction";

function refusal({ message }) {
  const faults = [{ words: message, questions: [], options: [] }];
  return { failed: true, surveys: [], faults, left_out: [], profiles: [] };
}
