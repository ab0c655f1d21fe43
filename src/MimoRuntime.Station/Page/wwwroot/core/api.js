export class ApiError extends Error {
  /** @param {string} message @param {number} status Zero if no answer came. */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} method
 * @param {string} path After /api/.
 * @param {unknown} [body]
 * @param {number} [patienceMs]
 * @returns {Promise<any>}
 */
export async function send(method, path, body, patienceMs = 120000) {
  let response, text;
  try {
    response = await fetch(`/api/${path}`, {
      method,
      headers: body === undefined ? {} : { "Content-Type": "application/json" },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(patienceMs),
    });
    text = await response.text();
  } catch {
    throw new ApiError(`The station does not answer.${method === "GET" ? "" : " Check whether the change was made."}`, 0);
  }
  const answer = response.headers.get("Content-Type")?.includes("json") ? JSON.parse(text) : null;
  if (!response.ok) throw new ApiError(answer?.detail ?? `The station answered ${response.status}.`, response.status);
  return answer;
}

/** @param {string} path @param {number} [patienceMs] */
export const get = (path, patienceMs = 15000) => send("GET", path, undefined, patienceMs);

/** @param {Plant} plant @param {...string} parts */
export const plantPath = (plant, ...parts) => ["plants", plant.name, ...parts].map(encodeURIComponent).join("/");

/**
 * Runs a task again and again, never two at once. A failed request waits for the next round: the frame reports a lost connection.
 * @param {() => Promise<void>} task
 * @param {() => number} pauseMs
 * @param {AbortSignal} signal
 * @returns {() => void} Runs it as soon as it can.
 */
export function repeat(task, pauseMs, signal) {
  let timer = 0,
    running = false,
    again = false;
  async function run() {
    clearTimeout(timer);
    again = running;
    if (running || signal.aborted) return;
    running = true;
    try {
      await task();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
    } finally {
      running = false;
      timer = setTimeout(run, again ? 0 : pauseMs());
    }
  }
  timer = setTimeout(run);
  return run;
}
