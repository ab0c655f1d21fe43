import { dateTime, elapsed } from "../core/format.js";

const MINUTE = 60,
  HOUR = 3600,
  DAY = 86400;

export const TICKS = [
  0.01,
  0.1,
  0.5,
  1,
  2,
  5,
  10,
  15,
  30,
  ...[1, 2, 5, 10, 15, 30].map((k) => k * MINUTE),
  ...[1, 2, 3, 6, 12].map((k) => k * HOUR),
  ...[1, 2, 5, 10, 30, 90, 365].map((k) => k * DAY),
];

/**
 * A trend's x axis, in seconds: local time, or for a sped-up run the plant time since its start.
 * Each point is drawn twice, at its least and its greatest value, so a spike shows at any zoom.
 * @param {Trend} trend
 */
export function timeline(trend) {
  const { clockMs, wallMs, stepMs } = trend;
  const simulated = trend.speed !== 1;
  const wall = wallMs.at(-1) ?? trend.endMs;
  const shiftMs = simulated ? -trend.originMs : wall - (clockMs.at(-1) ?? wall) - new Date(wall).getTimezoneOffset() * 60000;
  const toX = (/** @type {number} */ clock) => (clock + shiftMs) / 1000;
  return {
    toX,

    /** @type {[number, number]} A simulation has no time before its start. */
    range: [toX(simulated && trend.endMs > trend.originMs ? Math.max(trend.startMs, trend.originMs) : trend.startMs), toX(trend.endMs)],
    toClock: (/** @type {number} */ x) => Math.round(x * 1000 - shiftMs),
    xs: clockMs.flatMap((clock, k) => [toX(clock), toX(clock + Math.min(stepMs, (clockMs[k + 1] ?? clock + 1) - clock) / 2)]),

    /**
     * Of each pair, the value nearer to the one before comes first, so a slope stays a line.
     * @param {TrendLine} line
     * @returns {Curve}
     */
    ys({ low, high }) {
      let last = -Infinity;
      return low.flatMap((least, k) => {
        const most = high[k];
        if (least === null || most === null) return [null, null];
        const pair = last > (least + most) / 2 ? [most, least] : [least, most];
        last = pair[1];
        return pair;
      });
    },

    /** @param {number} x @param {number} tick The distance between labels. */
    label(x, tick) {
      if (simulated) return tick < MINUTE ? elapsed(x) : elapsed(x).slice(0, -3);
      const text = new Date(x * 1000).toISOString();
      return x % DAY === 0 ? text.slice(5, 10) : text.slice(11, tick < 1 ? 22 : tick < MINUTE ? 19 : 16);
    },

    /** @param {number} index Into `xs`. */
    describe: (index) => (simulated ? `plant time ${elapsed(toX(clockMs[index >> 1]))}` : dateTime(wallMs[index >> 1])),
  };
}
