import { ApiError, get, repeat } from "./api.js";

const PERIOD_MS = 500,
  PATIENCE_MS = 4000;

/** Asks for the next status at once, after a change. */
export let refresh = () => {};

/**
 * Follows the engine's status. Whenever it is not known to be fresh, the listener gets null and the reason.
 * @param {(status: Status | null, trouble: string | null) => void} listener
 * @param {() => void} loggedOut
 * @param {AbortSignal} signal
 */
export function follow(listener, loggedOut, signal) {
  let heard = Date.now();
  refresh = repeat(
    async () => {
      try {
        /** @type {{ trouble: string | null, status: Status | null }} */
        const { trouble, status } = await get("live", PATIENCE_MS);
        heard = Date.now();
        if (!signal.aborted) listener(trouble ? null : status, trouble);
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        if (signal.aborted) return;
        listener(null, error.message);
        if (error.status === 401) loggedOut();
      }
    },
    () => PERIOD_MS,
    signal,
  );

  // A hidden tab or a sleeping tablet runs no timers, so what it shows on waking may be hours old.
  document.addEventListener(
    "visibilitychange",
    () => {
      if (Date.now() - heard > PATIENCE_MS) listener(null, "Waiting for fresh values.");
      refresh();
    },
    { signal },
  );
}
