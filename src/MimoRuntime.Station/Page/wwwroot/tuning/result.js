import { INK } from "../charts/chart.js";
import { curvesChart } from "../charts/curves.js";
import { button, confirmed, notify } from "../core/actions.js";
import { plantPath, send } from "../core/api.js";
import { card, h, table } from "../core/dom.js";
import { dateTime, duration, figure, withUnit } from "../core/format.js";
import { figureTable, loopTable } from "./figures.js";

/**
 * A session that has ended: what it found, how well the model fits, and the new controller against the old.
 * @param {Context} context
 * @param {TuningState} session
 * @param {TuningCurves | null} curves
 * @param {() => void} changed
 */
export function sessionResult({ plant, may, signal }, session, curves, changed) {
  const { result } = session;
  const path = plantPath(plant, "tuning", "sessions", session.id);
  const apply = async () => {
    const detail = "Every loop goes to auto, without a bump. If the loops then oscillate, the earlier controller returns by itself.";
    if (!(await confirmed(`Apply the new controller to ${plant.name}?`, detail, "Apply"))) return;
    await send("POST", `${path}/apply`);
    notify("The new controller is running.");
    changed();
  };
  const tools = result
    ? [
        h("a", { className: "button", href: `/api/${path}/report`, target: "_blank" }, "Report"),
        h("a", { className: "button", href: `/api/${path}/controller`, download: `${plant.name}-controller.yaml` }, "Controller file"),
        button(session.applied ? "Apply again" : "Apply", apply, {
          name: "apply",
          className: session.applied ? "" : "primary",
          disabled: !may("engineer"),
        }),
      ]
    : [];
  const about = `${session.method}, started ${dateTime(session.started)} by ${session.actor}, ${duration(session.elapsedSeconds)} of plant time`;

  return card(
    result ? `Result${session.applied ? ", applied" : ""}` : `The session ${session.state === "failed" ? "failed" : "was aborted"}`,
    tools,
    h("p", "remark", about),
    session.failure && h("p", "warning", session.failure),
    result && [
      figureTable(plant, [
        { name: h("strong", {}, "New"), figures: result.new ?? result },
        ...(result.old ? [{ name: "Old", figures: result.old }] : []),
      ]),
      h(
        "ul",
        "notes",
        result.notes.map((note) => h("li", {}, note)),
      ),
    ],
    curves?.step && [
      h("h3", {}, "A step in each setpoint, by the same share of its limits, on the fitted model"),
      stepCharts(plant, curves.step, curves.timeUnit, signal),
    ],
    !!curves?.test.time.length && [
      h("h3", {}, result ? "The test, and the model's fit" : "The test"),
      testCharts(plant, curves, result?.rms, signal),
    ],
    result && h("details", {}, h("summary", {}, "Model and controller"), modelTable(plant, result), loopTable(plant, result)),
  );
}

/**
 * @param {Plant} plant
 * @param {NonNullable<TuningCurves["step"]>} step
 * @param {string} timeUnit
 * @param {AbortSignal} signal
 */
const stepCharts = (plant, step, timeUnit, signal) =>
  h(
    "div",
    "charts",
    plant.measurements.map(
      ({ name }, i) =>
        curvesChart(
          name,
          step.time,
          timeUnit,
          [
            { label: "setpoint", values: step.setpoints[i], stroke: INK.reference, dash: [5, 4], width: 1, steps: true },
            ...(step.old ? [{ label: "old", values: step.old[i], stroke: INK.faint, width: 1.25 }] : []),
            { label: "new", values: step.new[i], stroke: INK.main, width: 2.25 },
          ],
          signal,
        ).element,
    ),
  );

/** @param {Plant} plant @param {TuningCurves} curves @param {number[] | undefined} rms @param {AbortSignal} signal */
const testCharts = (plant, { test, timeUnit }, rms, signal) =>
  h(
    "div",
    "charts",
    plant.measurements.map((tag, i) =>
      h(
        "div",
        {},
        curvesChart(
          withUnit(tag),
          test.time,
          timeUnit,
          [
            { label: "measured", values: test.measurements[i], stroke: "#a4abb2", width: 3 },
            ...(test.fitted?.[i]
              ? [{ label: `model, error ${figure(rms?.[i], 2)} rms`, values: test.fitted[i], stroke: INK.main, width: 1.25 }]
              : []),
          ],
          signal,
        ).element,
        h(
          "div",
          "low",
          curvesChart(
            withUnit(plant.actuators[i]),
            test.time,
            timeUnit,
            [{ label: "applied", values: test.actuators[i], stroke: INK.actuator, width: 1.25, steps: true }],
            signal,
          ).element,
        ),
      ),
    ),
  );

/** @param {Plant} plant @param {TuningResult} result */
function modelTable(plant, { parameters, model, timeUnit }) {
  const describe = (/** @type {number} */ i, /** @type {number} */ j) =>
    parameters
      .filter(({ output, input }) => output === plant.measurements[i].name && input === plant.actuators[j].name)
      .map(({ name, value, deviation }) => `${name} ${figure(value)} ± ${figure(deviation, 2)}`)
      .join(", ") || model[i][j];
  return table(
    [`Model (times in ${timeUnit})`, ...plant.actuators.map(({ name }) => name)],
    plant.measurements.map(({ name }, i) => [name, ...plant.actuators.map((_, j) => describe(i, j))]),
  );
}
