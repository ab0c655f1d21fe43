import { trendGroup } from "../charts/trends.js";
import { plantPath } from "../core/api.js";
import { field, h } from "../core/dom.js";

/** @param {Context} context @returns {Part} */
export function trendsView(context) {
  const trends = trendGroup(context);
  const upTo = h("input", {
    type: "datetime-local",
    max: "9999-12-31T23:59",
    onchange: () => upTo.value && trends.goTo(new Date(upTo.value)),
  });
  const download = h(
    "a",
    { className: "button", href: `/api/${plantPath(context.plant, "samples.csv")}`, download: `${context.plant.name}.csv` },
    "CSV",
  );
  download.title = "Download the samples of this span";
  download.onclick = () => {
    const trend = trends.shown();
    if (!trend?.wallMs.length) return false;
    const to = new Date(trend.wallMs[trend.wallMs.length - 1] + trend.stepMs / trend.speed).toISOString();
    download.search = `to=${to}&last=${trend.endMs - trend.startMs}ms`;
    return true;
  };
  return {
    element: h(
      "div",
      "stack large-trends",
      h(
        "div",
        "bar",
        h("h1", {}, context.plant.name),
        field("Up to", upTo),
        download,
        h("span", "remark", "Drag across a trend to zoom."),
        trends.toolbar,
      ),
      trends.loops.map((loop) => h("div", "card", loop)),
    ),
    update: trends.update,
  };
}
