import { button, notify } from "../core/actions.js";
import { plantPath, send } from "../core/api.js";
import { card, h } from "../core/dom.js";

/**
 * The demo's way to make something happen.
 * @param {Plant} plant
 */
export function simulatorPanel(plant) {
  /** @param {string} label @param {string} upset @param {string} [name] */
  const inject = (label, upset, name) =>
    button(label, async () => notify((await send("POST", plantPath(plant, "simulator"), { upset, name })).text), { name: upset });
  return card(
    "Simulator",
    [],
    h(
      "div",
      "tools",
      plant.actuators.map(({ name }) => inject(`Load on ${name}`, "load", name)),
      plant.measurements.map(({ name }) => inject(`Fail the ${name} sensor`, "sensor-fault", name)),
      inject("Cut the I/O link", "link-fault"),
      inject("Clear all", "clear"),
    ),
  );
}
