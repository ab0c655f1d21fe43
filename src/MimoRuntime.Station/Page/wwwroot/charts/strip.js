import { h, setText } from "../core/dom.js";
import { reading, withUnit } from "../core/format.js";
import { axis, INK, plotIn, stepped, valueAxis } from "./chart.js";
import { legendItem } from "./legend.js";
import { TICKS } from "./timeline.js";

/** @typedef {ReturnType<typeof import("./timeline.js").timeline>} Timeline */
/** @typedef {import("../vendor/uplot/uPlot.esm.js").default} Plot */

// The scale never closes in further than this part of the range, or a quiet loop would look wild.
const LEAST_SPAN = 0.02;

/**
 * One trend chart: a measurement with its setpoint, or an actuator. All share one cursor.
 * @param {Tag} tag
 * @param {boolean} isMeasurement
 * @param {(fromMs: number, toMs: number) => void} zoom
 * @param {AbortSignal} signal
 */
export function strip(tag, isMeasurement, zoom, signal) {
  const lines = isMeasurement
    ? [
        { label: withUnit(tag), stroke: INK.main },
        { label: "setpoint", stroke: INK.reference, dash: [5, 4] },
      ]
    : [{ label: withUnit(tag), stroke: INK.actuator }];
  const keys = lines.map(legendItem);
  const remark = h("span", "under-cursor");
  const box = h("div", { className: "plot", role: "img", ariaLabel: `Trend of ${tag.name}` });
  /** @type {{ trend: Trend, time: Timeline } | undefined} */
  let shown;

  const plot = plotIn(
    box,
    {
      scales: {
        x: { time: false, range: () => shown?.time.range ?? [0, 1] },
        y: { range: (_, least, most) => valueRange(tag, least, most) },
      },
      axes: [
        axis({
          size: isMeasurement ? 8 : 26,
          space: 80,
          incrs: TICKS,
          values: (_, ticks, __, ___, tick) => ticks.map((x) => (isMeasurement || !shown ? "" : shown.time.label(x, tick))),
        }),
        valueAxis(),
      ],
      cursor: {
        y: false,
        sync: { key: "trends", filters: { pub: (type) => type !== "mousedown" && type !== "mouseup" } },
        drag: { setScale: false },
      },
      series: [
        {},
        ...lines.map(({ stroke, dash }) => ({
          stroke,
          dash,
          width: dash ? 1.25 : 1.75,
          points: { show: false },
          ...(dash && { paths: stepped }),
        })),
      ],
      hooks: {
        draw: [(u) => shown && drawMarks(u, shown.trend.marks, shown.time, isMeasurement)],
        setCursor: [showCursor],
        setSelect: [
          (u) => {
            const { left, width } = u.select;
            if (shown && width > 5) zoom(shown.time.toClock(u.posToVal(left, "x")), shown.time.toClock(u.posToVal(left + width, "x")));
            u.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
          },
        ],
      },
    },
    [[], ...lines.map(() => [])],
    signal,
  );

  /** @param {Plot} u */
  function showCursor(u) {
    const { idx, left = -1 } = u.cursor;
    const index = typeof idx === "number" && idx < u.data[0].length ? idx : null;
    keys.forEach(({ value }, k) => setText(value, index === null ? "" : reading(u.data[k + 1][index], tag)));
    if (!shown || !isMeasurement) return;
    const { trend, time } = shown;
    const near = trend.marks.findLast((mark) => Math.abs(u.valToPos(time.toX(mark.clockMs ?? 0), "x") - left) < 8);
    setText(remark, index === null ? "" : near ? `${near.text} ${near.actor ?? ""}` : time.describe(index));
  }

  return {
    element: h(
      "figure",
      `chart strip ${isMeasurement ? "tall" : "low"}`,
      h(
        "figcaption",
        {},
        keys.map(({ element }) => element),
        remark,
      ),
      box,
    ),

    /** @param {Trend} trend @param {Timeline} time @param {TrendLine[]} curves */
    show(trend, time, curves) {
      shown = { trend, time };
      plot.setData([time.xs, ...curves.map(time.ys)]);
    },
  };
}

/** @param {Tag} tag @param {number | null} least @param {number | null} most @returns {[number, number]} */
function valueRange({ range }, least, most) {
  if (least === null || most === null) return [range.low, range.high];
  const half = Math.max(0.65 * (most - least), (LEAST_SPAN * (range.high - range.low)) / 2);
  return [(least + most) / 2 - half, (least + most) / 2 + half];
}

/** @param {Plot} u @param {StoredEvent[]} marks @param {Timeline} time @param {boolean} labelled */
function drawMarks({ ctx, bbox, valToPos }, marks, time, labelled) {
  ctx.save();
  Object.assign(ctx, {
    strokeStyle: INK.faint,
    fillStyle: INK.actuator,
    lineWidth: devicePixelRatio,
    textAlign: "left",
    textBaseline: "top",
  });
  ctx.font = `${11 * devicePixelRatio}px system-ui, sans-serif`;
  ctx.setLineDash([2 * devicePixelRatio, 3 * devicePixelRatio]);
  let free = 0;
  for (const mark of marks.filter(({ clockMs }) => time.toX(clockMs ?? 0) >= time.range[0])) {
    const x = Math.min(bbox.left + bbox.width, valToPos(time.toX(mark.clockMs ?? 0), "x", true));
    ctx.stroke(new Path2D(`M${x} ${bbox.top}v${bbox.height}`));
    if (labelled && x > free) {
      const label = `${mark.subject ?? ""} ${mark.kind}`.trim();
      ctx.fillText(label, x + 4 * devicePixelRatio, bbox.top + devicePixelRatio);
      free = x + ctx.measureText(label).width + 6 * devicePixelRatio;
    }
  }
  ctx.restore();
}
