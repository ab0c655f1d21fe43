import { h } from "../core/dom.js";

/**
 * A curve's name with a sample of its line, and room for its value under the cursor.
 * @param {{ label: string, stroke: string, dash?: number[] }} line
 */
export function legendItem({ label, stroke, dash }) {
  const sample = h("canvas", { width: 26, height: 10 });
  const pen = /** @type {CanvasRenderingContext2D} */ (sample.getContext("2d"));
  Object.assign(pen, { strokeStyle: stroke, lineWidth: 2 });
  pen.setLineDash(dash ?? []);
  pen.stroke(new Path2D("M0 5h26"));
  const value = h("span", "number");
  return { element: h("span", "key", sample, label, value), value };
}
