import { button, confirmed, notify } from "../core/actions.js";
import { get, plantPath, repeat, send } from "../core/api.js";
import { card, fill, h, whenChanged } from "../core/dom.js";
import { gainTable, isWarning, noteList } from "./figures.js";

/**
 * The controller that runs now, and the way back.
 * @param {Context} context
 * @param {(running: Candidate) => void} adjust
 * @param {() => void} replaced Called when another controller has taken over.
 * @returns {Part}
 */
export function runningController({ plant, may, signal }, adjust, replaced) {
  const content = h("div", "stack tight"),
    probation = h("p", { hidden: true }, "On probation: if the loops oscillate or an actuator is noisy, the earlier one returns.");
  const rollBack = async () => {
    if (!(await confirmed(`Roll ${plant.name} back?`, "The earlier controller takes over without a bump.", "Roll back"))) return;
    await send("POST", plantPath(plant, "controller", "rollback"));
    notify("The earlier controller is running.");
  };
  /** @type {Candidate} */
  let running = { id: "running", name: "running", notes: [] };
  const draw = whenChanged((/** @type {Omit<ActiveController, "candidate"> & { warnings: string[] }} */ active) => {
    const { present, method, earlier, gains, warnings } = active;
    const origin = method === "hand" ? "Set by hand." : method ? `Designed by ${method}.` : "From a tuning test or a file.";
    const change = !present ? "Enter gains" : gains ? "Change gains or speed" : "Change speed";
    fill(
      content,
      h("p", "running-method", present ? origin : "None yet. A test finds one, or you can enter gains."),
      present && gains && gainTable(gains),
      noteList([...warnings, ...((present && gains?.notes) || [])]),
      h(
        "div",
        "tools",
        button(change, () => adjust(running), { name: "adjust", disabled: !may("engineer") }),
        present && button("Roll back", rollBack, { name: "roll-back", disabled: !may("engineer") || earlier === 0 }),
      ),
    );
  });

  const tell = whenChanged((/** @type {unknown} */ _controller) => known && replaced());

  // Every change of controller is an event, so there is no need to ask between events.
  let known = "",
    latest = "";
  const reload = repeat(
    async () => {
      const asked = latest;
      if (known === asked) return;
      /** @type {ActiveController} */
      const { candidate, ...active } = await get(plantPath(plant, "controller"));
      running = candidate ?? { id: "running", name: "running", notes: [], gains: active.gains };
      draw({ ...active, warnings: running.notes.filter(isWarning) });
      tell([active, running.lambda]);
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
