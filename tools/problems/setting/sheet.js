// Keeps what a student types on a sheet, and saves it as the file to hand in.
/* global readAnswer, decimalMarkIn, NumberError */
"use strict";

(() => {
  const { set, sheet, id, name } = document.getElementById("hand-in").dataset;
  const boxes = [...document.querySelectorAll(".entry input")];
  const who = document.getElementById("who");
  const status = document.getElementById("status");
  const save = document.getElementById("save");
  const fields = who ? [...boxes, who] : boxes;

  /** Says how the marker will read the box, and returns whether it can. */
  const read = (box) => {
    const note = box.closest(".entry").querySelector("output");
    const decimalMark = decimalMarkIn(boxes.map((each) => each.value));
    let isReadable = true;
    note.textContent = "";
    try {
      if (box.value.trim()) {
        const number = readAnswer(box.value, box.dataset.unit, decimalMark);
        if (number !== Number(box.value)) note.textContent = `Read as ${Number(number.toPrecision(10))}.`;
      }
    } catch (error) {
      if (!(error instanceof NumberError)) throw error;
      note.textContent = error.message;
      isReadable = false;
    }
    box.setAttribute("aria-invalid", !isReadable);
    return isReadable;
  };

  // One box can change how the comma in another is read.
  const readAll = () => boxes.forEach(read);

  const keyOf = (field) => `dustline-answers ${set} ${sheet} ${id} ${field.name}`;
  const lastStored = new Map(); // as this tab last saw it, so that another tab's change shows
  const sayNothingIsKept = () => {
    document.getElementById("kept").textContent = "Closing this page empties the boxes.";
  };

  const store = (field) => {
    try {
      localStorage.setItem(keyOf(field), field.value);
      lastStored.set(field, field.value);
    } catch {
      sayNothingIsKept();
    }
  };

  /** Fills in what was typed on an earlier visit, or since then in another tab. */
  const catchUp = () => {
    try {
      for (const field of fields) {
        const stored = localStorage.getItem(keyOf(field));
        if (stored === null || stored === lastStored.get(field)) continue;
        field.value = stored;
        lastStored.set(field, stored);
        status.textContent = "";
      }
    } catch {
      sayNothingIsKept();
    }
  };

  const showStored = () => {
    catchUp();
    readAll();
  };

  showStored();
  window.addEventListener("storage", showStored);
  window.addEventListener("pageshow", showStored);
  for (const field of fields) {
    field.addEventListener("input", () => {
      status.textContent = "";
      store(field);
    });
    field.addEventListener("change", readAll);
  }

  // Leaving a box may add a note, which would move the button from under a press that has begun.
  save.addEventListener("mousedown", (event) => event.preventDefault());

  save.addEventListener("click", () => {
    save.focus();
    catchUp(); // a tab that the browser put to sleep may have missed a change
    const content = {
      format: "dustline-answers",
      version: 1,
      set,
      sheet: Number(sheet),
      id,
      name: who?.value.trim() ?? name,
      answers: Object.fromEntries(boxes.map((box) => [box.name, box.value.trim()])),
    };
    const file = new Blob([`${JSON.stringify(content, null, 2)}\n`], { type: "application/json" });
    const download = `answers-${set}-${sheet.padStart(2, "0")}.json`;
    const href = URL.createObjectURL(file);
    Object.assign(document.createElement("a"), { href, download }).click();

    const list = (words, some) =>
      some.length ? ` ${words}: ${some.map((box) => box.name).join(", ")}.` : "";
    const empty = boxes.filter((box) => !box.value.trim());
    const unread = boxes.filter((box) => !read(box));
    status.textContent =
      `Look for ${download} in your downloads, and hand it in.` +
      list("Still empty", empty) +
      list("Not read as a number", unread);
  });
})();
