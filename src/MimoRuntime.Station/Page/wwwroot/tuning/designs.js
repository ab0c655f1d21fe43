import { INK, STYLES } from "../charts/chart.js";
import { curvesChart } from "../charts/curves.js";
import { button, confirmed, notify } from "../core/actions.js";
import { ApiError, plantPath, send } from "../core/api.js";
import { card, fill, h, setText } from "../core/dom.js";
import { figure } from "../core/format.js";
import { figureTable, loopTable } from "./figures.js";

/**
 * The design methods side by side, and the λ sliders of one of them.
 * @param {Context} context
 * @param {() => string | null} session The session whose model to use; null for the running controller's.
 */
export function designPanel(context, session) {
  const { plant, may } = context;
  const comparison = h("div"),
    adjusting = h("div");
  const hint = () => h("p", "remark", "Design by every method on this model, at equal robustness. Then adjust one by its λ, and apply it.");
  const outdated = h("p", { className: "warning", hidden: true }, "The running controller has changed since these were designed.");
  let [comparisonCharts, adjustCharts] = [new AbortController(), new AbortController()];

  async function compare() {
    const asked = session();
    reset();
    fill(comparison, h("p", "remark", "Designing by each method…"));
    /** @type {Designs} */
    const { running, candidates } = await send("POST", plantPath(plant, "designs", "comparison"), { session: asked }).finally(() =>
      fill(comparison, hint()),
    );
    if (asked !== session()) return;
    comparisonCharts.abort();
    comparisonCharts = new AbortController();
    const best = candidates.toSorted((a, b) => (a.summary?.iae ?? 0) - (b.summary?.iae ?? 0));
    const rows = [...(running ? [running] : []), ...best].flatMap((candidate) =>
      candidate.summary
        ? [
            {
              name: candidate.name,
              figures: candidate.summary,
              tool: candidate !== running && button("Choose", () => adjust(candidate, running), { name: "choose", value: candidate.name }),
            },
          ]
        : [],
    );
    fill(
      comparison,
      figureTable(plant, rows),
      h("p", "remark", "Error, robustness and the steps count each measurement in shares of its limits."),
      h(
        "ul",
        "notes",
        candidates.filter(({ summary }) => !summary).map(({ name, notes }) => h("li", {}, `${name}: ${notes.join(" ")}`)),
      ),
      h(
        "div",
        "charts",
        stepCharts(plant, running, best, AbortSignal.any([context.signal, comparisonCharts.signal])).map((c) => c.element),
      ),
    );
  }

  /** @param {Candidate} candidate @param {Candidate | null} running */
  function adjust(candidate, running) {
    if (candidate === running) reset();
    adjustCharts.abort();
    adjustCharts = new AbortController();
    fill(adjusting, lambdaPanel(plant, candidate, running, AbortSignal.any([context.signal, adjustCharts.signal])));
    adjusting.scrollIntoView({ block: "nearest" });
  }

  function reset() {
    fill(comparison, hint());
    fill(adjusting);
    outdated.hidden = true;
  }

  function outdate() {
    outdated.hidden = !compareButton.ariaBusy && !comparison.querySelector("table") && !adjusting.firstChild;
  }

  reset();
  const compareButton = button("Compare methods", compare, { name: "compare", disabled: !may("engineer") });
  return { element: card("Design methods", [compareButton], outdated, comparison, adjusting), adjust, reset, outdate };
}

/**
 * @param {Plant} plant
 * @param {Candidate | null} running
 * @param {Candidate[]} candidates
 * @param {AbortSignal} signal
 */
function stepCharts(plant, running, candidates, signal) {
  const drawn = candidates.flatMap(({ name, response, summary }) => (response && summary ? [{ name, response, summary }] : []));
  if (drawn.length === 0) return [];
  const [
    {
      response: { time, setpoints },
      summary: { timeUnit },
    },
  ] = drawn;
  return plant.measurements.map(({ name }, i) =>
    curvesChart(
      name,
      time,
      timeUnit,
      [
        ...drawn.map(({ name: label, response }, k) => ({
          label,
          values: response.measurements[i],
          time: response.time,
          ...STYLES[k % STYLES.length],
        })),
        ...(running?.response
          ? [{ label: "running", values: running.response.measurements[i], time: running.response.time, stroke: INK.faint, width: 1.25 }]
          : []),
        { label: "setpoint", values: setpoints[i], stroke: INK.reference, dash: [5, 4], width: 1, steps: true },
      ],
      signal,
    ),
  );
}

/** @param {Plant} plant @param {Candidate} first @param {Candidate | null} running @param {AbortSignal} signal */
function lambdaPanel(plant, first, running, signal) {
  /** The design that is on the screen, and the only one that can be applied. */
  let shown = first;
  let wanted = false,
    asking = false;
  const figures = h("div"),
    refusal = h("p", { className: "warning", hidden: true });
  const charts = stepCharts(plant, running, [{ ...first, name: "preview" }], signal);
  const sliders = (first.lambda ?? []).map((lambda, i) =>
    slider(plant.measurements[i].name, lambda, first.summary?.timeUnit ?? "", preview),
  );
  const apply = button(
    "Apply this design",
    async () => {
      const { id, name, lambda, notes } = shown;
      const warnings = notes.filter((note) => note.startsWith("Warning"));
      const which = lambda ? `${name} with λ = ${lambda.map((value) => figure(value)).join(", ")}` : name;
      if (
        !(await confirmed(
          `Apply ${which} to ${plant.name}?`,
          [...warnings, "It takes over without a bump, on probation. Modes stay as they are."].join(" "),
          "Apply",
        ))
      )
        return;
      await send("POST", plantPath(plant, "designs", id ?? "", "apply"));
      notify("The new controller is running.");
    },
    { name: "apply-design", className: "primary" },
  );

  function show() {
    const { summary, response, notes } = shown;
    if (response) charts.forEach((chart, i) => chart.replace(0, { values: response.measurements[i], time: response.time }));
    fill(
      figures,
      summary && [
        figureTable(plant, [
          { name: h("strong", {}, "preview"), figures: summary },
          ...(running?.summary ? [{ name: "running", figures: running.summary }] : []),
        ]),
        loopTable(plant, summary),
        h(
          "ul",
          "notes",
          notes.map((note) => h("li", {}, note)),
        ),
      ],
    );
    apply.disabled = shown === running;
  }

  /** One request at a time, always for where the sliders stand now. */
  async function preview() {
    wanted = apply.disabled = true;
    if (asking) return;
    for (asking = true; wanted;) {
      wanted = false;
      try {
        shown = await send("POST", plantPath(plant, "designs", shown.id ?? "", "lambda"), { lambda: sliders.map(({ value }) => value()) });
        refusal.hidden = true;
        show();
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        refusal.hidden = false;
        setText(refusal, `${error.message} The preview is of the last λ that worked.`);
      }
      apply.disabled = wanted || !refusal.hidden;
    }
    asking = false;
  }

  show();
  return h(
    "div",
    "adjust",
    h(
      "div",
      "bar",
      h("h3", {}, first.name),
      h("span", "remark", sliders.length ? "A smaller λ is faster, a larger one more robust." : "It has no λ."),
      apply,
    ),
    h(
      "div",
      "charts",
      sliders.map(({ element }) => element),
    ),
    h(
      "div",
      "charts",
      charts.map(({ element }) => element),
    ),
    refusal,
    figures,
  );
}

/**
 * Logarithmic, from a tenth to ten times.
 * @param {string} name
 * @param {number} start
 * @param {string} unit
 * @param {() => void} moved
 */
function slider(name, start, unit, moved) {
  const input = h("input", { type: "range", min: "-1", max: "1", step: "0.02", value: "0", name: "lambda" });
  const label = h("span", "number");
  const value = () => (input.valueAsNumber === 0 ? start : Number(figure(start * 10 ** input.valueAsNumber)));
  const describe = () => setText(label, (input.ariaValueText = `${figure(value())} ${unit}`));
  input.oninput = () => {
    describe();
    moved();
  };
  describe();
  return { element: h("label", "slider", `λ of ${name}`, input, label), value };
}
