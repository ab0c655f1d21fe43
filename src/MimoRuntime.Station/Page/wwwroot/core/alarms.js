import { button } from "./actions.js";
import { send } from "./api.js";
import { h } from "./dom.js";

// These leave the plant under control. All others mean that it is, or may soon be, out of control or out of its limits.
const LESSER = new Set(["saturated", "overruns", "storage", "history", "probation-failed"]);

/** @param {Alarm} alarm */
const priority = (alarm) => (LESSER.has(alarm.kind) ? 2 : 1);

/**
 * What most needs attention comes first.
 * @param {Alarm[]} alarms
 */
export const ranked = (alarms) =>
  alarms.toSorted(
    (a, b) =>
      +a.acknowledged - +b.acknowledged || +b.active - +a.active || priority(a) - priority(b) || Date.parse(b.since) - Date.parse(a.since),
  );

/**
 * The priority by shape and number as well as by colour. It blinks until it is acknowledged.
 * @param {Alarm} alarm
 */
export const alarmSymbol = (alarm) =>
  h(
    "span",
    {
      className: `symbol p${priority(alarm)}${alarm.active ? "" : " over"}${alarm.acknowledged ? "" : " new"}`,
      role: "img",
      ariaLabel: `Priority ${priority(alarm)}`,
    },
    String(priority(alarm)),
  );

/** @param {Status} status @param {Plant} plant @param {number} loop */
export const alarmsOfLoop = (status, plant, loop) =>
  ranked(
    status.alarms.filter((alarm) =>
      [plant.measurements[loop], plant.actuators[loop]].some((tag) => alarm.id === `${plant.name}.${tag.name}:${alarm.kind}`),
    ),
  );

/**
 * Only those that the user was shown, never one that came in the meantime.
 * @param {Alarm[]} alarms
 * @param {string} [label]
 */
export const acknowledgeButton = (alarms, label = "Acknowledge") =>
  button(
    label,
    async () => {
      for (const { id } of alarms) await send("POST", "alarms/acknowledge", { id });
    },
    { name: "acknowledge" },
  );
