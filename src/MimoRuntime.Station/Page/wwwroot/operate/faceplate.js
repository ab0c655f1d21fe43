import { button, confirmed, form, notify } from "../core/actions.js";
import { plantPath, send } from "../core/api.js";
import { h, setText } from "../core/dom.js";
import { reading } from "../core/format.js";
import { loopDisplay } from "./loop.js";

// A change of more than this part of the range is confirmed first: it is as likely a slip of the finger.
const LARGE = 0.1;

/** @param {Context} context @param {number} loop @returns {Part} */
export function faceplate({ plant, may }, loop) {
  const measured = plant.measurements[loop],
    moved = plant.actuators[loop];
  const display = loopDisplay(plant, loop);
  /** @type {PlantStatus | undefined} */
  let now;

  const testWarning = () => (now?.test?.running ? "This ends the tuning test. " : "");
  const setpoint = entry(
    measured,
    "setpoint",
    plantPath(plant, "measurements", measured.name, "setpoint"),
    () => now?.measurements[measured.name].setpoint,
    (value) =>
      testWarning() +
      (value < measured.limits.low || value > measured.limits.high
        ? `It is outside the limits, ${measured.limits.low} to ${measured.limits.high}. `
        : value <= (measured.alarmLow ?? -Infinity) || value >= (measured.alarmHigh ?? Infinity)
          ? "It is beyond an alarm limit. "
          : ""),
  );
  const output = entry(
    moved,
    "output",
    plantPath(plant, "actuators", moved.name, "value"),
    () => now?.actuators[moved.name].value,
    () => "",
  );
  const modes = ["manual", "auto"].map((mode) =>
    button(
      mode,
      async () => {
        if (testWarning() && !(await confirmed(`Put ${measured.name} in ${mode}?`, testWarning(), `Go to ${mode}`))) return;
        await send("PUT", plantPath(plant, "measurements", measured.name, "mode"), { mode });
      },
      { name: mode },
    ),
  );
  const ramp = h("span", "unit");

  const element = h(
    "section",
    { className: "faceplate", ariaLabel: measured.name },
    h("header", {}, h("h2", {}, measured.name), display.mode),
    h("div", "reading", h("span", {}, display.value, h("span", "unit", measured.unit)), display.flags),
    display.valueGauge,
    h("div", "row", h("span", "label", "Setpoint"), h("span", {}, display.setpoint, ramp), setpoint.element),
    h("div", "row", h("span", "label", "Target"), h("div", { className: "segments", role: "group", ariaLabel: "Target mode" }, modes)),
    h("div", "row actuator", h("span", "label", moved.name), h("span", {}, display.output, h("span", "unit", moved.unit)), output.element),
    display.outputGauge,
  );

  return {
    element,
    update(status) {
      now = status?.plants[plant.name];
      const m = display.update(status);
      setText(ramp, m && m.workingSetpoint !== m.setpoint ? `at ${reading(m.workingSetpoint, measured)}` : "");
      setpoint.enable(may("operator"));
      output.enable(may("operator") && m?.mode === "manual");
      for (const choice of modes) {
        choice.ariaPressed = String(m?.targetMode === choice.name);
        choice.disabled = !may("operator") || (choice.name === "auto" && !now?.hasController);
        choice.title = choice.name === "auto" && now && !now.hasController ? "There is no controller yet. Tune the plant first." : "";
      }
    },
  };
}

/**
 * A field for a new value. It is empty at rest, so it never holds a number that could be taken for a live one.
 * @param {Tag} tag
 * @param {string} what
 * @param {string} path
 * @param {() => number | null | undefined} current
 * @param {(value: number) => string} warning
 */
function entry(tag, what, path, current, warning) {
  const { low, high } = tag.range;
  const input = h("input", {
    type: "number",
    step: "any",
    min: String(low),
    max: String(high),
    required: true,
    name: what,
    placeholder: "new",
    ariaLabel: `New ${what} of ${tag.name}`,
    autocomplete: "off",
    onkeydown: (event) => void (event.key === "Escape" && (input.value = "")),
  });
  const set = h("button", {}, "Set");
  const element = form(
    "entry",
    async () => {
      const value = input.valueAsNumber,
        old = current() ?? value;
      const part = Math.abs(value - old) / (high - low);
      const concerns = (part > LARGE + 1e-9 ? `That is ${Math.round(100 * part)} % of its range. ` : "") + warning(value);
      const question = `Change the ${what} of ${tag.name} from ${reading(old, tag)} to ${reading(value, tag)} ${tag.unit}?`;
      if (concerns && !(await confirmed(question, concerns, "Change it"))) return;
      await send("PUT", path, { value });
      input.value = "";
      notify(`The ${what} of ${tag.name} is now ${reading(value, tag)} ${tag.unit}`);
    },
    input,
    set,
  );
  return { element, enable: (/** @type {boolean} */ enabled) => void (input.disabled = set.disabled = !enabled) };
}
