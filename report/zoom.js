// @ts-check
// The chart places times as percentages of its plot, so zooming is widening that.
document.querySelectorAll(".gantt").forEach(function (drawing) {
  "use strict";

  const maxZoom = 4096; // A wider plot loses precision in browsers.
  const buttonZoom = 2;
  const wheelZoom = 1.3; // A wheel gives many events, so each does less.
  const buttonPan = 0.5; // of the view, so that half of it stays in sight
  const middle = 0.5;
  const axisMarks = 8; // at most
  const keyPan = 0.1; // A key repeats.
  const labelDigits = 12; // hides the error of floating point
  const mainButton = 1;

  const chart = /** @type {SVGSVGElement} */ (drawing);
  const section = /** @type {HTMLElement} */ (chart.closest("section"));
  const plot = /** @type {SVGSVGElement} */ (chart.querySelector(".plot"));
  const frame = /** @type {SVGSVGElement} */ (plot.parentNode);
  const axis = /** @type {SVGGElement} */ (chart.querySelector(".axis"));
  const region = /** @type {HTMLElement} */ (chart.parentNode);
  const hover = /** @type {HTMLElement} */ (section.querySelector("output"));

  const left = plot.x.baseVal.value;
  const width = plot.width.baseVal.value;
  const from = Number(plot.dataset.from);
  const span = Number(plot.dataset.to) - from;
  const units = ["ns", "us", "ms", "s"];
  const unitRatio = 1000;
  const labelRows = String(plot.dataset.labels).split(" ");
  const crowded = /** @type {NodeListOf<SVGGElement>} */ (chart.querySelectorAll("[data-zoom]"));

  let zoom = 1;
  let start = 0; // the share of the chart that lies left of the view

  /** @param {number} value @param {number} least @param {number} most */
  function clamp(value, least, most) {
    return Math.min(most, Math.max(least, value));
  }

  /** @param {string} name @param {Record<string, string | undefined>} attributes */
  function addToAxis(name, attributes) {
    const element = document.createElementNS(axis.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) {
      element.setAttribute(key, value ?? "");
    }
    return axis.appendChild(element);
  }

  /** Rounds up to 1, 2 or 5 times a power of ten. @param {number} rough */
  function roundSpacing(rough) {
    const power = 10 ** Math.floor(Math.log10(rough));
    const digit = [1, 2, 5].find((each) => each * power >= rough) ?? 10;
    return digit * power;
  }

  /** Takes the largest unit of which the time is at least one. @param {number} time */
  function timeText(time) {
    let unit = units.indexOf(String(plot.dataset.unit));
    if (unit < 0 || time === 0) return String(Number(time.toPrecision(labelDigits)));
    for (; unit < units.length - 1 && time >= unitRatio; unit++) time /= unitRatio;
    return Number(time.toPrecision(labelDigits)) + " " + units[unit];
  }

  /** @param {number} time */
  function drawMark(time) {
    const x = (100 * (time - from)) / span + "%";
    addToAxis("line", { class: "grid", x1: x, x2: x, y1: plot.dataset.top, y2: plot.dataset.bottom });
    for (const y of labelRows) {
      addToAxis("text", { class: "middle", x, y }).textContent = timeText(time);
    }
  }

  function drawAxis() {
    const spacing = roundSpacing(span / zoom / axisMarks);
    const first = from + start * span;
    const last = from + (start + 1 / zoom) * span;
    axis.replaceChildren();
    for (let k = Math.ceil(first / spacing); k * spacing <= last; k++) {
      drawMark(k * spacing);
    }
  }

  /** Starts the view at a share of the chart, as nearly as its ends allow. @param {number} share */
  function showFrom(share) {
    start = clamp(share, 0, 1 - 1 / zoom);
    plot.setAttribute("width", String(width * zoom));
    plot.setAttribute("x", String(left - start * width * zoom));
    drawAxis();
  }

  /** Keeps still what lies at a share of the view. @param {number} factor @param {number} about */
  function zoomBy(factor, about) {
    const still = start + about / zoom;
    zoom = clamp(zoom * factor, 1, maxZoom);
    showFrom(still - about / zoom);
    for (const arrows of crowded) {
      arrows.classList.toggle("crowded", zoom < Number(arrows.dataset.zoom));
    }
  }

  /** Moves later by a share of the view. @param {number} share */
  function panBy(share) {
    showFrom(start + share / zoom);
  }

  const buttons = {
    "zoom-in": () => zoomBy(buttonZoom, middle),
    "zoom-out": () => zoomBy(1 / buttonZoom, middle),
    "zoom-all": () => zoomBy(1 / maxZoom, middle),
    "earlier": () => panBy(-buttonPan),
    "later": () => panBy(buttonPan),
  };
  for (const [name, action] of Object.entries(buttons)) {
    section.querySelector(`button[name="${name}"]`)?.addEventListener("click", action);
  }

  /** @type {Record<string, () => void>} */
  const keys = {
    "+": buttons["zoom-in"],
    "=": buttons["zoom-in"], // the same key, without Shift
    "-": buttons["zoom-out"],
    "0": buttons["zoom-all"],
    "ArrowLeft": () => panBy(-keyPan),
    "ArrowRight": () => panBy(keyPan),
  };
  /** @param {KeyboardEvent} event */
  const press = (event) => {
    const scrolls = zoom === 1 && event.key.startsWith("Arrow"); // a chart that is wider than the screen
    if (!keys[event.key] || scrolls || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  };
  region.addEventListener("keydown", press);
  section.querySelector(".controls")?.addEventListener("keydown", /** @type {EventListener} */ (press));

  const pixelsPerUnit = () => chart.getBoundingClientRect().width / chart.viewBox.baseVal.width;

  /** @param {WheelEvent} event */
  const turnWheel = (event) => {
    if (!event.ctrlKey && zoom > 1 && Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      event.preventDefault();
      panBy(event.deltaX / pixelsPerUnit() / width);
    }
    if (!event.ctrlKey) return;
    event.preventDefault();
    const inChart = (event.clientX - chart.getBoundingClientRect().left) / pixelsPerUnit();
    const inView = inChart - frame.x.baseVal.value - left;
    zoomBy(event.deltaY < 0 ? wheelZoom : 1 / wheelZoom, clamp(inView / width, 0, 1));
  };

  /** @param {PointerEvent} event */
  const drag = (event) => {
    if (event.buttons !== mainButton || event.pointerType !== "mouse") return;
    panBy(-event.movementX / pixelsPerUnit() / width);
  };

  /** @param {PointerEvent} event */
  const describe = (event) => {
    const target = /** @type {Element} */ (event.target);
    const title = target.firstElementChild;
    if (target !== chart && title?.tagName === "title") hover.textContent = title.textContent;
  };

  chart.addEventListener("wheel", turnWheel, { passive: false });
  chart.addEventListener("pointermove", drag);
  chart.addEventListener("pointermove", describe);
});
