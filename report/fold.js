// @ts-check
// A processor's section unfolds when a link leads to it, and for printing.
(function () {
  "use strict";

  const sections = [...document.querySelectorAll("details")];

  /** @param {HTMLDetailsElement[]} some @param {boolean} open */
  function unfold(some, open) {
    for (const section of some) section.open = open;
  }

  /** @param {string} hash */
  function reveal(hash) {
    const section = document.getElementById(hash.slice(1))?.closest("details");
    if (section) section.open = true;
  }

  for (const link of document.querySelectorAll("a")) {
    link.addEventListener("click", () => reveal(link.hash));
  }
  reveal(location.hash);
  document.getElementById("unfold")?.addEventListener("click", () => unfold(sections, true));
  document.getElementById("fold")?.addEventListener("click", () => unfold(sections, false));

  addEventListener("beforeprint", () => {
    const folded = sections.filter((section) => !section.open);
    unfold(folded, true);
    addEventListener("afterprint", () => unfold(folded, false), { once: true });
  });
})();
