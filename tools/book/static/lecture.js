// An explorer for the lecture room: its vote, its picture and its answer, each filling the screen.
// A link holds the settings as values, so that it outlives a build that moves the stops.
"use strict";

{
  const PAGE_KEYS = { PageDown: 1, PageUp: -1 };
  const ARROW_KEYS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };

  const element = (name, properties, ...children) => {
    const made = Object.assign(document.createElement(name), properties);
    made.append(...children);
    return made;
  };
  const button = (words, onclick) => element("button", { type: "button", onclick }, words);

  const controlsOf = (root) =>
    Array.from(root.querySelectorAll(".control"), (row) => {
      const input = row.querySelector("input, select");
      const opening = input.querySelector("[selected]")?.value ?? input.defaultValue;
      return { input, opening, stops: JSON.parse(row.dataset.stops), isClock: row.matches(".clock") };
    });

  const move = (input, stop) => {
    input.value = stop;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  };

  const reset = (root) => controlsOf(root).forEach(({ input, opening }) => move(input, opening));

  /** A browser does not load the address that it already has. So a link leaves it once it is out of date. */
  const forgetLink = () => {
    if (location.search) history.replaceState(null, "", location.pathname + location.hash);
  };

  /** Says whether every control could take the very value that the link gives. */
  const takeSettings = (root, settings) => {
    let isExact = true;
    for (const { input, stops } of controlsOf(root).filter(({ input }) => settings.has(input.name))) {
      const wanted = settings.get(input.name);
      const gaps = stops.map((stop) => (stop === wanted ? 0 : Math.abs(stop - parseFloat(wanted))));
      const nearest = stops.includes(wanted) ? stops.indexOf(wanted) : gaps.indexOf(Math.min(...gaps));
      if (nearest >= 0) move(input, nearest);
      isExact &&= gaps[nearest] === 0;
    }
    return isExact;
  };

  const copyLink = async (root, status, step) => {
    const settings = controlsOf(root).map(({ input, stops }) => [input.name, stops[input.value]]);
    const query = new URLSearchParams(step ? [["lecture-step", step], ...settings] : settings);
    history.replaceState(null, "", `?${query}#${root.id}`);
    try {
      await navigator.clipboard.writeText(location.href);
      status.textContent = "Link copied.";
    } catch {
      status.textContent = "Copy the link from the address bar.";
    }
  };

  const copyOf = (...nodes) => {
    const copy = element("div", { className: "slide", tabIndex: 0 }, ...nodes.map((n) => n.cloneNode(true)));
    for (const part of copy.querySelectorAll("[id], a")) {
      part.removeAttribute("id");
      part.removeAttribute("href"); // it would lead to the page behind
    }
    return copy;
  };

  /** Each step's name, with its title and what it shows. */
  const stepsOf = (root) => {
    const [vote, finding] = ["vote", "finding"].map((kind) =>
      document.querySelector(`.${kind}[data-explorer="${root.id}"]`),
    );
    const steps = new Map();
    if (vote) steps.set("predict", ["Predict first", copyOf(...vote.children)]);
    steps.set("explore", ["Explore", root]);
    if (finding) {
      const answer = copyOf(...finding.querySelectorAll(":scope > :not(summary)"));
      const letter = answer.querySelector("strong")?.textContent;
      const choices = Array.from(vote?.querySelectorAll("li > p") ?? []);
      const right = choices.find((choice) => choice.firstElementChild?.textContent === letter);
      if (right) {
        answer.querySelector("strong").remove();
        answer.prepend(element("div", { className: "right" }, ...copyOf(right).children));
      }
      steps.set("answer", ["What you should find", answer]);
    }
    return steps;
  };

  const lecture = (root, firstStep, notice = "") => {
    const steps = stepsOf(root);
    const names = [...steps.keys()];
    const place = element("div", {});
    const status = element("span", { role: "status" }, notice);
    const bar = element("div", { className: "bar" });
    const screen = element("div", { className: "screen" });
    const dialog = element("dialog", { className: "lecture", ariaLabel: "Lecture view" }, screen);
    const fillScreen = () => screen.requestFullscreen?.().catch(() => {}); // the window will do
    let step;

    const tabs = names.map((name) => button(steps.get(name)[0], () => goTo(name)));
    const show = (name) => {
      step = name;
      screen.dataset.step = name;
      names.forEach((other, n) => {
        steps.get(other)[1].hidden = other !== name;
        tabs[n].ariaPressed = other === name;
      });
      root.hidden = name === "answer"; // the vote asks about its picture
      tabs[names.indexOf(name)].focus();
    };
    const goTo = (name) => {
      forgetLink();
      show(name);
    };
    const enlarge = button("Full screen", fillScreen);
    enlarge.className = "enlarge";
    enlarge.hidden = !document.fullscreenEnabled;
    const link = button("Copy link", () => copyLink(root, status, step));
    bar.append(...tabs, status, button("Reset", () => reset(root)), enlarge, link, button("Close", () => dialog.close()));

    place.style.height = `${root.offsetHeight}px`;
    root.replaceWith(place);
    screen.append(...[...steps.values()].map(([, shown]) => shown), bar);
    document.querySelector("article").append(dialog);
    dialog.showModal();
    show(steps.has(firstStep) ? firstStep : names[0]);
    if (navigator.userActivation?.isActive) fillScreen();

    // The keys that a presenter's remote control sends. After a link, the focus is on the page's body.
    const onKey = (event) => {
      if (event.key === "Escape") return dialog.close(); // Sphinx's shortcut would swallow it
      if (event.altKey || event.ctrlKey || event.metaKey) return;
      if (event.key in PAGE_KEYS) {
        event.preventDefault();
        goTo(names[names.indexOf(step) + PAGE_KEYS[event.key]] ?? step);
      } else if (event.key in ARROW_KEYS && step === "explore" && !event.target.matches("input, select")) {
        const slider = root.querySelector("input");
        if (!slider) return;
        event.preventDefault();
        slider.focus();
        move(slider, Number(slider.value) + ARROW_KEYS[event.key]);
      }
    };
    document.addEventListener("keydown", onKey);
    screen.addEventListener("input", () => (status.textContent = ""));
    screen.addEventListener("fullscreenchange", () => document.fullscreenElement || dialog.close());
    dialog.addEventListener("close", () => {
      document.removeEventListener("keydown", onKey);
      root.hidden = false;
      place.replaceWith(root);
      dialog.remove();
      forgetLink();
      root.querySelector("[data-does=lecture]").focus();
    });
  };

  for (const root of document.querySelectorAll(".explorer[id]")) {
    const status = root.querySelector(".tools [role=status]");
    const note = root.closest("figure")?.querySelector(".moved");
    const controls = controlsOf(root);
    const actions = {
      lecture: () => {
        forgetLink();
        lecture(root);
      },
      link: () => copyLink(root, status),
      reset: () => reset(root),
    };
    for (const tool of root.querySelectorAll("[data-does]")) {
      tool.addEventListener("click", actions[tool.dataset.does]);
    }
    root.addEventListener("input", () => {
      status.textContent = "";
      if (note) note.hidden = controls.every((c) => c.isClock || c.input.value === c.opening);
    });

    if (location.hash === `#${root.id}`) {
      const settings = new URLSearchParams(location.search);
      const isExact = takeSettings(root, settings);
      status.textContent = isExact ? "" : "Some of the link's settings are not offered here.";
      if (settings.has("lecture-step")) lecture(root, settings.get("lecture-step"), status.textContent);
    }
    root.addEventListener("input", forgetLink);
    root.querySelector(".clock button")?.addEventListener("click", forgetLink);
  }
}
