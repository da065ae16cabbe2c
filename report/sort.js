// @ts-check
// Controls that need a script are hidden until one runs.
document.querySelectorAll(".scripted").forEach((control) => control.removeAttribute("hidden"));

// A heading of the table of tasks sorts it. A cell's data-value is its number, in one unit for the whole column.
document.querySelectorAll("table.tasks").forEach(function (element) {
  "use strict";

  const table = /** @type {HTMLTableElement} */ (element);
  const headings = [...table.rows[1].cells];
  const body = table.tBodies[0];
  const rows = [...body.rows]; // Equal rows stay in this order.
  const collator = new Intl.Collator("en", { numeric: true });

  /** @param {HTMLTableCellElement} cell */
  const isAbsent = (cell) => Number(cell.classList.contains("absent"));

  /** @param {HTMLTableCellElement} a @param {HTMLTableCellElement} b */
  function compare(a, b) {
    if (a.dataset.value === undefined) return collator.compare(String(a.textContent), String(b.textContent));
    const [x, y] = [Number(a.dataset.value), Number(b.dataset.value)];
    return Number(x > y) - Number(x < y);
  }

  /** Cells without a value come last either way. @param {number} column */
  function sortBy(column) {
    const descending = headings[column].getAttribute("aria-sort") === "ascending";
    for (const heading of headings) heading.removeAttribute("aria-sort");
    headings[column].setAttribute("aria-sort", descending ? "descending" : "ascending");
    const sorted = [...rows].sort((first, second) => {
      const [a, b] = [first.cells[column], second.cells[column]];
      return isAbsent(a) - isAbsent(b) || (descending ? compare(b, a) : compare(a, b));
    });
    body.replaceChildren(...sorted);
    table.parentElement?.scrollTo({ top: 0 });
  }

  headings.forEach((heading, column) => {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    heading.addEventListener("click", () => sortBy(column));
  });
});
