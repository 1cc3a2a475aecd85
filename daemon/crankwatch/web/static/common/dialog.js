// A question that must be answered before anything else is done.

import { button, faultLine, html } from "./dom.js";

/**
 * Resolves to whether the user went ahead. If `act` fails, its message is shown and the dialog
 * stays open. The focus starts on the first field, or else on the button that changes nothing.
 */
export function ask({ title, yes, no = "Cancel", act = () => {} }, ...content) {
  return new Promise((resolve) => {
    const refusal = faultLine();
    async function goAhead({ currentTarget: pressed }) {
      pressed.disabled = true;
      try {
        await act();
        dialog.close("yes");
      } catch (error) {
        refusal.textContent = `Not done: ${error.message}.`;
        pressed.disabled = false;
        pressed.focus();
      }
    }
    function closed() {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    }
    const cancel = button(no, () => dialog.close());
    const dialog = html(
      "dialog",
      { class: "panel", "aria-label": title, onclose: closed },
      html("h2", {}, title),
      content,
      refusal,
      html("div", { class: "actions" }, button(yes, goAhead, { class: "primary" }), cancel),
    );
    document.body.append(dialog);
    dialog.showModal();
    (dialog.querySelector("input, select") ?? cancel).focus();
  });
}
