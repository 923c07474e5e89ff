// The reader's work, kept in the browser. docs/web-exercises.md defines a record.
// Each record has a key of its own and is read afresh before each change, so tabs do not undo each
// other. The keys start with the book's path, so books on one host do not either.
/* exported Progress, BOOK_ROOT, THIS_PAGE, made */
"use strict";

const BOOK_ROOT = new URL("..", document.currentScript.src);
const THIS_PAGE = location.pathname.slice(BOOK_ROOT.pathname.length).replace(/\.html$/, "");
const made = (tag, properties = {}, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};

const Progress = (() => {
  const PREFIX = `dustline:${BOOK_ROOT.pathname}:`;
  const NUMBER = /^\d{1,3}\.\d{1,3}$/;
  const isText = (value) => typeof value === "string";
  const isTime = (value) => isText(value) && !Number.isNaN(Date.parse(value));
  const RECORD = {
    answer: isText,
    reply: isText,
    code: isText,
    output: isText,
    edited: (value) => typeof value === "boolean",
    verdict: (value) => value === "right" || value === "wrong",
    solved: (value) => typeof value === "boolean",
    hints: (value) => Number.isInteger(value) && value >= 0,
    changed: isTime,
  };
  const PLACE = { page: isText, anchor: isText, heading: isText, changed: isTime };
  const LAST_LOAD = "last-load"; // the key of what it takes to undo the last load of a file
  const unsaved = new Map(); // what the browser would not store; it lasts as long as the page
  const listeners = [];
  const announce = (key) => listeners.forEach((listener) => listener(key));

  const attempt = (action) => {
    try {
      return action();
    } catch {
      return undefined; // storage is blocked or full, or what it holds is not JSON
    }
  };
  const fitting = (value, kinds) =>
    Object.fromEntries(
      Object.entries(kinds)
        .filter(([key, fits]) => fits(value?.[key]))
        .map(([key]) => [key, value[key]]),
    );
  const read = (key) =>
    unsaved.has(key) ? unsaved.get(key) : attempt(() => JSON.parse(localStorage.getItem(PREFIX + key)));
  const store = (key, value) => attempt(() => (localStorage.setItem(PREFIX + key, JSON.stringify(value)), true));
  let hasAskedToPersist = false;
  const write = (key, value) => {
    if (NUMBER.test(key) && !hasAskedToPersist) {
      // Not before there is work to keep, since a browser may put the question to the reader.
      hasAskedToPersist = true;
      navigator.storage?.persist?.().catch(() => {});
    }
    if (store(key, value)) unsaved.delete(key);
    else unsaved.set(key, value);
    announce(key);
  };
  const remove = (key) => {
    attempt(() => localStorage.removeItem(PREFIX + key));
    unsaved.delete(key);
    announce(key);
  };
  const storedKeys = () =>
    (attempt(() => Object.keys(localStorage)) ?? [])
      .filter((key) => key.startsWith(PREFIX))
      .map((key) => key.slice(PREFIX.length));
  const record = (number) => fitting(read(number), RECORD);

  const isBlocked = !attempt(() => {
    localStorage.setItem("dustline", "");
    localStorage.removeItem("dustline");
    return true;
  });
  addEventListener("storage", ({ key }) => {
    if (key === null || key.startsWith(PREFIX)) announce(key?.slice(PREFIX.length));
  });
  // A page that the Back button revives has missed those events.
  addEventListener("pageshow", ({ persisted }) => persisted && announce());

  return {
    NUMBER,
    RECORD,
    PLACE,
    LAST_LOAD,
    fitting,
    record,
    read,
    write,
    remove,
    canSave: () => !isBlocked && [...unsaved.keys()].every((key) => key === LAST_LOAD),
    /** `listener` gets the key that changed: an exercise's number, "place", LAST_LOAD, or nothing for all. */
    watch: (listener) => listeners.push(listener),
    place: () => fitting(read("place"), PLACE),
    records: () =>
      Object.fromEntries(
        [...storedKeys(), ...unsaved.keys()]
          .filter((key) => NUMBER.test(key))
          .sort((one, other) => one.localeCompare(other, "en", { numeric: true }))
          .map((number) => [number, record(number)]),
      ),
    /** A key whose new value is undefined is dropped. */
    change(number, changes) {
      const solved = changes.verdict === "right" ? { solved: true } : {};
      write(number, fitting({ ...record(number), ...changes, ...solved, changed: new Date().toISOString() }, RECORD));
    },
    clear() {
      for (const key of storedKeys()) localStorage.removeItem(PREFIX + key);
      unsaved.clear();
      announce();
    },
  };
})();
