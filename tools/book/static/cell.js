// An exercise's cell: its editor, its buttons and its output.
/* global BOOK_ROOT, EXERCISE_LIST, Progress, Python, made */
/* exported setUpCell, showStage, unlessRepeated */
"use strict";

/** Shows what Python is doing, under the button that asked; with no words, that it has finished. */
const showStage = (holder, words = "", part = undefined) => {
  const working = holder.querySelector(".working");
  working.hidden = !words;
  holder.ariaBusy = String(Boolean(words));
  working.querySelector("span").textContent = words;
  if (part === undefined) working.querySelector("progress").removeAttribute("value");
  else working.querySelector("progress").value = part;
};

/** A double click, or a key held down, asks once. Otherwise it would use up a second hint. */
const unlessRepeated = (action) => {
  const DOUBLE_CLICK_MS = 600;
  let last = {};
  return (text) => {
    const isRepeat = text === last.text && performance.now() - last.time < DOUBLE_CLICK_MS;
    if (!isRepeat) action(text);
    last = { text, time: performance.now() };
  };
};

const setUpCell = (() => {
  const cells = []; // in the page's order
  // The code that had to be stopped, by its exercise. It would hold up every cell below, so they leave it out.
  const stoppedCode = new Map();
  // Only a page with exercises pays for the editor. Until it comes, or if not, a textarea serves.
  const editorLoaded = new Promise((onload) => {
    if (!EXERCISE_LIST.python || !document.querySelector("[data-exercise]")) return;
    document.head.append(made("script", { src: new URL(`_static/editor.js?v=${EXERCISE_LIST.editor}`, BOOK_ROOT), onload }));
  });

  /** What a run's output does not say by itself. */
  const notesOn = (number, { verdict, failed, borrowed, stoppages }, output, hasBox) => {
    const notes = [];
    if (!output) notes.push("The cell ran, and printed nothing.");
    if (!verdict && !failed) {
      const orBox = hasBox ? ", or type your answer in the box" : "";
      notes.push(`Nothing was marked for exercise ${number}: end the cell with course.check("${number}", …)${orBox}.`);
    }
    for (const from of new Set(Object.values(borrowed))) {
      const names = Object.keys(borrowed).filter((name) => borrowed[name] === from);
      notes.push(`${names.join(", ")} came from your cell for exercise ${from}.`);
    }
    return [...notes, ...stoppages];
  };

  /** Gives the function that shows a record in the cell. */
  return (cell, number) => {
    const part = (name) => cell.querySelector(`.${name}`);
    const textarea = cell.querySelector("textarea");
    const stub = textarea.defaultValue;
    const above = [...cells];
    let editor = textarea;
    let isRunning = false;
    let beforeReset;
    cells.push(() => [number, editor.value]);

    const show = ({ code = stub, output = "", verdict, reply, edited }) => {
      if (editor.value !== code.replace(/\r\n?/g, "\n")) editor.value = code;
      if (code !== stub) part("undo").hidden = true; // it would replace newer work, even another tab's
      if (!isRunning && part("output").textContent !== output) part("output").textContent = output;
      cell.dataset.outcome = (!reply && !isRunning && verdict) || "";
      // Release 0.3.0 kept no `edited`. There an edit took the verdict away, and left its tick.
      const isEdited = edited ?? (!verdict && !reply && output.includes(`✓ Exercise ${number}:`));
      part("outdated").hidden = isRunning || !output || !isEdited;
    };
    // The verdict is the box's if that has a reply, and otherwise the cell's.
    const keep = (changes) => {
      const { reply, verdict } = Progress.record(number);
      Progress.change(number, { verdict: reply && verdict, ...changes });
    };
    const onEdit = () => {
      const edited = Progress.record(number).output ? true : undefined;
      keep({ code: editor.value === stub ? undefined : editor.value, edited });
    };

    const setRunning = (value) => {
      if (!value && document.activeElement === part("stop")) part("run").focus();
      isRunning = value;
      part("stop").disabled = !value;
      part("run").ariaDisabled = String(value);
    };
    const run = unlessRepeated(async (code) => {
      if (isRunning) return;
      if (Python.whyNot()) return void (part("note").textContent = "Nothing was run, for the reason above.");
      setRunning(true);
      part("output").textContent = part("note").textContent = cell.dataset.outcome = "";
      part("outdated").hidden = true;
      stoppedCode.delete(number);
      const codeAbove = new Map(above.map((read) => read()));
      const isLeftOut = (other) => stoppedCode.get(other) === codeAbove.get(other);
      const earlier = [...codeAbove].filter(([other]) => !isLeftOut(other));
      const leftOut = [...codeAbove.keys()].filter(isLeftOut);
      const result = await Python.run(
        { number, code, hints: Progress.record(number).hints ?? 0, earlier },
        (...stage) => showStage(cell, ...stage),
        (text) => part("output").append(text),
      );
      setRunning(false);
      showStage(cell);
      const output = part("output").textContent;
      const { trouble, interrupted, verdict, hints } = result;
      const notes = trouble ? [trouble] : notesOn(number, result, output, Boolean(cell.closest(".calculator")));
      if (interrupted) stoppedCode.set(interrupted, codeAbove.get(interrupted) ?? code);
      if (codeAbove.has(interrupted)) notes.push(`Python was still in your cell for exercise ${interrupted}. The next Run leaves that out.`);
      for (const other of leftOut) notes.push(`Your cell for exercise ${other} was left out, since it had to be stopped.`);
      part("note").textContent = notes.join("\n");

      const isCurrent = editor.value === code;
      const changes = { output: output || undefined, edited: output ? !isCurrent : undefined };
      if (hints) changes.hints = Math.max(hints, Progress.record(number).hints ?? 0);
      if (verdict === "right") changes.solved = true;
      if (isCurrent && (verdict === "right" || verdict === "wrong")) Object.assign(changes, { verdict, reply: undefined });
      keep(changes);
    });
    const onRun = () => run(editor.value);

    part("run").onclick = onRun;
    part("stop").onclick = () => Python.stop(number);
    part("reset").onclick = () => {
      const { code, output, edited, verdict, reply } = Progress.record(number);
      if (code !== undefined) {
        beforeReset = { code, output, edited, verdict: reply ? undefined : verdict };
        part("undo").hidden = false;
      }
      part("note").textContent = "";
      keep({ code: undefined, output: undefined, edited: undefined });
    };
    part("undo").onclick = () => {
      part("reset").focus();
      const { verdict, ...work } = beforeReset;
      keep(Progress.record(number).reply ? work : { ...work, verdict });
    };
    textarea.oninput = onEdit;
    part("cannot-run").querySelector("span").textContent = Python.whyNot();
    part("cannot-run").hidden = !Python.whyNot();
    part("keys").hidden = Boolean(Python.whyNot());

    editorLoaded.then(() => {
      const hadFocus = document.activeElement === textarea;
      editor = window.codeEditor(textarea, { onEdit, onRun });
      if (hadFocus) cell.querySelector("[contenteditable]").focus();
      part("indents").hidden = false;
      part("indent").onclick = () => editor.indent(false);
      part("outdent").onclick = () => editor.indent(true);
    });
    return show;
  };
})();
