import { confirmed, form } from "../core/actions.js";
import { plantPath, send } from "../core/api.js";
import { field, h, select } from "../core/dom.js";
import { withUnit } from "../core/format.js";

/** @param {string} name @param {number} value @param {number} min @param {number} max @param {string} [ariaLabel] */
const number = (name, value, min, max, ariaLabel) =>
  h("input", { type: "number", step: "any", required: true, name, ariaLabel, value: String(value), min: String(min), max: String(max) });

/**
 * The form that starts a test. Limits and steps can only be made tighter than the configured ones.
 * @param {Context} context
 * @param {() => void} started
 */
export function requestForm({ site, plant }, started) {
  const method = select(
    [
      ["quick", "quick: one short test"],
      ["tracking", "tracking: long relay tests"],
    ],
    { name: "method" },
  );
  const design = select([
    ["", "PI/Lead with decoupler"],
    ...site.designMethods.filter((name) => name !== "pi-lead").map((name) => /** @type {[string, string]} */ ([name, name])),
  ]);
  method.onchange = () => Object.assign(design, { value: "", disabled: method.value !== "quick" });
  const gain = number("gain-margin", 2.5, 1.1, 100),
    phase = number("phase-margin", 60, 5, 85);
  const limits = plant.measurements.map(({ name, limits: { low, high } }) => ({
    name,
    low: number("low", low, low, high, `Low limit of ${name}`),
    high: number("high", high, low, high, `High limit of ${name}`),
  }));
  const steps = plant.actuators.map(({ name, testStep }) => ({ name, size: number("step", testStep, 0, testStep) }));
  const minutes = h("input", { type: "number", step: "any", name: "max-time", min: "0.01", placeholder: "No limit" });

  async function start() {
    const moves = steps.map(({ name, size }, j) => `${name} by up to ${size.value} ${plant.actuators[j].unit}`.trim()).join(", and ");
    if (!(await confirmed(`Start a test on ${plant.name}?`, `It moves ${moves}. You can abort it at any time.`, "Start the test"))) return;
    await send("POST", plantPath(plant, "tuning"), {
      method: method.value,
      design: design.value || null,
      gainMargin: gain.valueAsNumber,
      phaseMargin: phase.valueAsNumber,
      limits: Object.fromEntries(limits.map(({ name, low, high }) => [name, { low: low.valueAsNumber, high: high.valueAsNumber }])),
      testSteps: Object.fromEntries(steps.map(({ name, size }) => [name, size.valueAsNumber])),
      maxSeconds: minutes.value ? 60 * minutes.valueAsNumber : null,
    });
    started();
  }

  const controls = h(
    "fieldset",
    "request",
    field("Method", method),
    field("Design", design),
    h("div", "pair", field("Gain margin (ratio)", gain), field("Phase margin (°)", phase)),
    h("h3", {}, "The test ends outside"),
    limits.map(({ low, high }, i) => field(withUnit(plant.measurements[i]), h("div", "pair", low, high))),
    h("h3", {}, "It moves at most"),
    h(
      "div",
      "pair",
      steps.map(({ size }, j) => field(withUnit(plant.actuators[j]), size)),
    ),
    field("It lasts at most (min)", minutes),
    h("button", { className: "primary", name: "start" }, "Start the test"),
  );
  return { element: form("", start, controls), enable: (/** @type {boolean} */ enabled) => void (controls.disabled = !enabled) };
}
