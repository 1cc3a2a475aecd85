// The link to the daemon, which answers at least every 2 s. Silence is a fault.

import { get } from "./api.js";

const SILENCE_MS = 6000;
const RETRY_MS = 1000;

let clockOffset = 0;

/** By the daemon's clock, since a tablet's own may be anything. */
export const now = () => Date.now() + clockOffset;

/** `onLost` is given the daemon's time of last contact, or null if there has been none. */
export async function follow(onState, onLost) {
  let after = null;
  let heard = null;
  const lost = () => onLost(heard && heard + clockOffset);
  // Requests and their timeouts stand still while a tablet sleeps, but the clock does not.
  setInterval(() => heard && Date.now() - heard > SILENCE_MS && lost(), 500);
  for (;;) {
    const state = await get("state", { after }, SILENCE_MS).catch(() => null);
    after = state?.version;
    if (state) {
      clockOffset = Date.parse(state.time) - Date.now();
      try {
        onState(state);
        heard = Date.now();
        continue;
      } catch (error) {
        // A page that cannot show the news must not look live.
        reportError(error);
      }
    }
    lost();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
