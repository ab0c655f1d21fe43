import { table } from "../core/dom.js";
import { figure } from "../core/format.js";

/**
 * A margin is null where the loop never crosses.
 * @param {number | null} margin
 * @param {string} unit
 */
const margin = (margin, unit) => (margin === null ? "∞" : figure(margin) + unit);

/**
 * Controllers side by side, on one model.
 * @param {Plant} plant
 * @param {{ name: import("../core/dom.js").Child, figures: Figures, tool?: import("../core/dom.js").Child }[]} rows
 */
export const figureTable = (plant, rows) =>
  table(
    ["Controller", "Error (IAE)", "Robustness γ", ...plant.measurements.map(({ name }) => `${name}: gain, phase margin`), ""],
    rows.map(({ name, figures: { stable, iae, gamma, margins }, tool }) =>
      stable
        ? [name, figure(iae), figure(gamma), ...margins.map(({ gain, phase }) => `${margin(gain, "×")}, ${margin(phase, "°")}`), tool]
        : [name, "unstable", "–", ...plant.measurements.map(() => "–"), tool],
    ),
    "figures",
  );

/**
 * The loops' parameters, as in a controller file.
 * @param {Plant} plant
 * @param {Summary} summary
 */
export function loopTable(plant, { loops, timeUnit }) {
  const names = [...new Set(loops?.flatMap(Object.keys))];
  return (
    loops &&
    table(
      [`Loop\u00a0(${timeUnit})`, ...names],
      loops.map((loop, i) => [plant.measurements[i].name, ...names.map((name) => figure(loop[name], 4))]),
    )
  );
}
