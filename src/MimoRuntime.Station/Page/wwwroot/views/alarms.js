import { acknowledgeButton, alarmSymbol, ranked } from "../core/alarms.js";
import { card, fill, h, table, whenChanged } from "../core/dom.js";
import { dateTime } from "../core/format.js";
import { ALARM_KINDS, eventList } from "./events.js";

/** @param {Context} context @returns {Part} */
export function alarmsView({ may, signal }) {
  const present = h("div"),
    all = h("span");
  const past = eventList(() => ALARM_KINDS, signal);
  const draw = whenChanged((/** @type {Alarm[] | null} */ alarms) => {
    const unseen = may("operator") ? (alarms ?? []).filter((alarm) => !alarm.acknowledged) : [];
    fill(all, unseen.length > 1 && acknowledgeButton(unseen, "Acknowledge all"));
    fill(
      present,
      !alarms?.length
        ? h("p", "remark", alarms ? "No alarms." : "Unknown.")
        : table(
            ["", "Since", "Alarm", "State", ""],
            alarms.map((alarm) => [
              alarmSymbol(alarm),
              h("time", {}, dateTime(alarm.since)),
              alarm.acknowledged ? alarm.message : h("strong", {}, alarm.message),
              `${alarm.active ? "Active" : "Over"}, ${alarm.acknowledged ? "acknowledged" : "not acknowledged"}`,
              unseen.includes(alarm) && acknowledgeButton([alarm]),
            ]),
            "alarms",
          ),
    );
  });
  return {
    element: h("div", "stack", card("Alarms", [all], present), card("Alarm history", [past.paging], past.rows)),
    update: (status) => draw(status && ranked(status.alarms)),
  };
}
