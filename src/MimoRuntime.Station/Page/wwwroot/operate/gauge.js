import { h } from "../core/dom.js";
import { figure } from "../core/format.js";

/** @param {number} value @param {Interval} range */
const percent = (value, { low, high }) => `${100 * Math.min(1, Math.max(0, (value - low) / (high - low)))}%`;

/** @param {HTMLElement} element @param {number | null | undefined} value @param {Interval} range */
function place(element, value, range) {
  element.hidden = value === null || value === undefined;
  element.style.left = percent(value ?? 0, range);
}

/** @param {Tag} tag */
const scale = ({ range }) => h("div", "scale", h("span", {}, figure(range.low, 6)), h("span", {}, figure(range.high, 6)));

/**
 * A moving pointer on the range, with the band inside the limits, the alarm limits and the setpoint.
 * @param {MeasurementTag} tag
 */
export function measurementGauge(tag) {
  const band = h("div", { className: "band", title: `Limits: ${tag.limits.low} to ${tag.limits.high}` });
  band.style.left = percent(tag.limits.low, tag.range);
  band.style.right = `calc(100% - ${percent(tag.limits.high, tag.range)})`;
  const alarmLimits = [tag.alarmLow, tag.alarmHigh].map((limit) => {
    const mark = h("div", { className: "alarm-limit", title: `Alarm at ${limit}` });
    place(mark, limit, tag.range);
    return mark;
  });
  const pointer = h("div", "pointer"),
    setpoint = h("div", "setpoint-mark");
  return {
    element: h("div", { className: "gauge", ariaHidden: "true" }, h("div", "track", band, alarmLimits, setpoint, pointer), scale(tag)),

    /** @param {MeasurementStatus | undefined} status */
    update(status) {
      place(pointer, status?.value, tag.range);
      place(setpoint, status?.workingSetpoint, tag.range);
    },
  };
}

/** @param {ActuatorTag} tag */
export function actuatorGauge(tag) {
  const level = h("div", "level");
  return {
    element: h("div", { className: "gauge thin", ariaHidden: "true" }, h("div", "track", level), scale(tag)),

    /** @param {ActuatorStatus | undefined} status */
    update: (status) => void (level.style.width = percent(status?.value ?? tag.range.low, tag.range)),
  };
}
