import { h, setText } from "../core/dom.js";
import { figure } from "../core/format.js";
import { axis, plotIn, stepped, valueAxis } from "./chart.js";
import { legendItem } from "./legend.js";

/**
 * @typedef {{ label: string, values: Curve, stroke: string, dash?: number[], width?: number, steps?: boolean, time?: number[] }} Line
 */

/**
 * Fixed curves over time. Dragging zooms, a double click zooms out, and pointing at a name brings its curve out.
 * @param {string} title
 * @param {number[]} time
 * @param {string} timeUnit
 * @param {Line[]} lines
 * @param {AbortSignal} signal
 */
export function curvesChart(title, time, timeUnit, lines, signal) {
  const box = h("div", { className: "plot", role: "img", ariaLabel: title });
  const keys = lines.map(legendItem);
  const plot = plotIn(
    box,
    {
      scales: { x: { time: false } },
      axes: [axis({ size: 28, space: 70, values: (_, ticks) => ticks.map((tick) => `${figure(tick, 6)} ${timeUnit}`) }), valueAxis()],
      cursor: { y: false, focus: { prox: 0 } },
      focus: { alpha: 0.15 },
      series: [
        {},
        ...lines.map(({ stroke, dash, width = 1.75, steps }) => ({
          stroke,
          dash,
          width,
          points: { show: false },
          ...(steps && { paths: stepped }),
        })),
      ],
      hooks: {
        setCursor: [
          ({ cursor: { idx }, data }) =>
            keys.forEach(({ value }, k) => setText(value, typeof idx === "number" ? figure(data[k + 1][idx], 4) : "")),
        ],
      },
    },
    [time, ...lines.map((line) => onGrid(line, time))],
    signal,
  );
  keys.forEach(({ element }, k) => {
    element.onpointerenter = () => plot.setSeries(k + 1, { focus: true });
    element.onpointerleave = () => plot.setSeries(null, { focus: true });
  });
  return {
    element: h(
      "figure",
      "chart",
      h(
        "figcaption",
        {},
        h("strong", {}, title),
        keys.map(({ element }) => element),
      ),
      box,
    ),

    /** @param {number} k @param {Pick<Line, "values" | "time">} line */
    replace: (k, line) => plot.setData([time, ...plot.data.slice(1).with(k, onGrid(line, time))]),
  };
}

/**
 * A line that has times of its own, interpolated at the chart's.
 * @param {Pick<Line, "values" | "time">} line
 * @param {number[]} grid
 */
function onGrid({ values, time }, grid) {
  if (!time) return values;
  let k = 0;
  return grid.map((t) => {
    while (k < time.length - 2 && time[k + 1] <= t) k++;
    const before = values[k],
      after = values[k + 1];
    return before === null || after === null ? null : before + (after - before) * Math.min(1, (t - time[k]) / (time[k + 1] - time[k]));
  });
}
