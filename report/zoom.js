// @ts-check
// The chart places times as percentages of its plot, so zooming is widening that.
(function () {
  "use strict";
  const chart = /** @type {SVGSVGElement | null} */ (document.querySelector(".gantt"));
  if (!chart) return;
  const plot = /** @type {SVGSVGElement} */ (chart.querySelector(".plot"));
  const axis = /** @type {SVGGElement} */ (chart.querySelector(".axis"));
  const hover = /** @type {HTMLElement} */ (document.getElementById("hover"));
  const left = plot.x.baseVal.value, width = plot.width.baseVal.value;
  const from = Number(plot.dataset.from), span = Number(plot.dataset.to) - from;
  const unit = plot.dataset.unit === "tick" ? "" : " " + plot.dataset.unit;
  const maxZoom = 4096;
  let zoom = 1, start = 0; // start is the share of the chart that lies left of the view

  /** @param {string} name @param {Record<string, string | undefined>} attributes */
  function add(name, attributes) {
    const element = document.createElementNS(axis.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value ?? "");
    return axis.appendChild(element);
  }

  function drawAxis() {
    const rough = span / zoom / 8, power = 10 ** Math.floor(Math.log10(rough));
    const step = power * ([1, 2, 5].find((digit) => digit * power >= rough) ?? 10);
    axis.replaceChildren();
    for (let k = Math.ceil((from + start * span) / step); k * step <= from + (start + 1 / zoom) * span; k++) {
      const x = (100 * (k * step - from)) / span + "%";
      add("line", { class: "grid", x1: x, x2: x, y1: plot.dataset.top, y2: plot.dataset.bottom });
      add("text", { class: "middle", x, y: String(Number(plot.dataset.bottom) + 16) }).textContent = Number((k * step).toPrecision(12)) + unit;
    }
  }

  /** Zooms about a share of the view, then moves by a share of it.
   * @param {number} factor @param {number} about @param {number} by */
  function view(factor, about, by) {
    const fixed = start + about / zoom;
    zoom = Math.min(maxZoom, Math.max(1, zoom * factor));
    start = Math.min(1 - 1 / zoom, Math.max(0, fixed + (by - about) / zoom));
    plot.setAttribute("width", String(width * zoom));
    plot.setAttribute("x", String(left - start * width * zoom));
    drawAxis();
  }

  /** @type {[string, number, number][]} */
  const buttons = [["zoom-in", 2, 0], ["zoom-out", 0.5, 0], ["zoom-all", 0, 0], ["earlier", 1, -0.5], ["later", 1, 0.5]];
  for (const [id, factor, by] of buttons) document.getElementById(id)?.addEventListener("click", () => view(factor, 0.5, by));

  const frame = /** @type {SVGSVGElement} */ (plot.parentNode);
  const scale = () => chart.getBoundingClientRect().width / chart.viewBox.baseVal.width;
  chart.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    const x = (event.clientX - chart.getBoundingClientRect().left) / scale() - frame.x.baseVal.value - left;
    view(event.deltaY < 0 ? 1.3 : 1 / 1.3, Math.min(1, Math.max(0, x / width)), 0);
  }, { passive: false });
  chart.addEventListener("pointermove", (event) => {
    if (event.buttons === 1 && event.pointerType === "mouse") view(1, 0, -event.movementX / scale() / width);
    const target = /** @type {Element} */ (event.target);
    if (target !== chart && target.firstElementChild?.tagName === "title") hover.textContent = target.firstElementChild.textContent;
  });
})();
