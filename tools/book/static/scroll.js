// A formula that is wider than its column says so, and takes the keyboard. The others do not.
"use strict";

{
  const WHILE_SCROLLING = { tabindex: "0", role: "group", "aria-label": "Formula, which scrolls" };

  const observer = new ResizeObserver((changes) => {
    const formulas = changes.map(({ target }) => [target, target.scrollWidth - target.clientWidth]);
    for (const [formula, hiddenPx] of formulas) {
      for (const [name, value] of Object.entries(WHILE_SCROLLING)) {
        if (hiddenPx > 0) formula.setAttribute(name, value);
        else formula.removeAttribute(name);
      }
    }
  });
  for (const formula of document.querySelectorAll(".formula, .math.long")) observer.observe(formula);
}
