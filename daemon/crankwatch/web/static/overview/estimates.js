// What the config leaves out, and how to find it out.

import { address, enginePath, get } from "../common/api.js";
import { faultLine, fold, html, panel, refill } from "../common/dom.js";
import { capitalised, plain } from "../common/format.js";
import { loader } from "../common/loader.js";

export function lackingPanel(keys) {
  const text = `To have the bearings judged too, copy these from the engine's manual into the config: ${keys.join(", ")}.`;
  return panel("Only limits are checked", html("p", {}, text));
}

export function estimatesPanel(engine) {
  const fault = faultLine();
  const body = html("div", { id: "estimates" });
  const show = ({ estimates }) => refill(body, estimates, () => estimates.map(estimateFold));
  const { update } = loader(() => get(enginePath(engine, "estimates")), show, fault);
  const why = "These are not in the config. They are estimated, which makes every band wider.";
  return {
    element: panel("Estimated dimensions", html("p", { class: "hint" }, why), fault, body),
    update: (state) => body.hasChildNodes() || update(state),
  };
}

/** The first would help most. */
function estimateFold({ key, name, value, unit, doubt, how, svg }, index) {
  const title = `${capitalised(name)}: about ${plain(Number(value.toPrecision(2)), value < 10 ? 1 : 0)} ${unit}, ±${Math.round(200 * doubt)} %`;
  const element = fold(
    key,
    [title, index === 0 && html("b", {}, " · Knowing this would help most")],
    html("p", {}, `${how} Enter it in the config as ${key}.`),
    svg &&
      html("img", {
        class: "sketch",
        src: address("sketch", { key }),
        loading: "lazy",
        alt: `Where to measure the ${name}`,
      }),
  );
  element.open = index === 0;
  return element;
}
