import { button, confirmed, notify } from "../core/actions.js";
import { get, plantPath, repeat, send } from "../core/api.js";
import { card, fill, h, whenChanged } from "../core/dom.js";
import { figure } from "../core/format.js";
import { loopTable } from "./figures.js";

/**
 * The controller that runs now, and the way back.
 * @param {Context} context
 * @param {(running: Candidate) => void} adjust
 * @param {() => void} replaced Called when another controller has taken over.
 * @returns {Part}
 */
export function runningController({ plant, may, signal }, adjust, replaced) {
  const content = h("div", "stack tight"),
    probation = h("p", { hidden: true }, "On probation: if the loops oscillate, the earlier one returns.");
  const rollBack = async () => {
    if (!(await confirmed(`Roll ${plant.name} back?`, "The earlier controller takes over without a bump.", "Roll back"))) return;
    await send("POST", plantPath(plant, "controller", "rollback"));
    notify("The earlier controller is running.");
  };
  const draw = whenChanged((/** @type {ActiveController} */ { present, method, earlier, candidate }) =>
    fill(
      content,
      h(
        "p",
        "running-method",
        !present ? "None yet. A test finds one." : method ? `Designed by ${method}.` : "From a tuning test or a file.",
      ),
      candidate?.summary &&
        h(
          "p",
          "remark",
          candidate.summary.stable
            ? `On its model: error (IAE) ${figure(candidate.summary.iae)}, robustness γ ${figure(candidate.summary.gamma)}.`
            : "It is unstable on its model.",
        ),
      candidate?.summary && loopTable(plant, candidate.summary),
      h(
        "div",
        "tools",
        candidate?.lambda && button("Adjust λ", () => adjust(candidate), { name: "adjust", disabled: !may("engineer") }),
        present && button("Roll back", rollBack, { name: "roll-back", disabled: !may("engineer") || earlier === 0 }),
      ),
    ),
  );

  const tell = whenChanged((/** @type {unknown} */ _controller) => known && replaced());

  // Every change of controller is an event, so there is no need to ask between events.
  let known = "",
    latest = "";
  const reload = repeat(
    async () => {
      const asked = latest;
      if (known === asked) return;
      /** @type {ActiveController} */
      const active = await get(plantPath(plant, "controller"));
      draw(active);
      tell([active.earlier, active.candidate?.summary]);
      known = asked;
    },
    () => 2000,
    signal,
  );

  return {
    element: card("Running controller", [], probation, content),
    update(status) {
      probation.hidden = !status?.plants[plant.name].onProbation;
      if (status && latest !== (latest = `${status.run} ${status.nextEvent}`)) reload();
    },
  };
}
