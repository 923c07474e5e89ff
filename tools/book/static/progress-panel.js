// The front page's panel: where the reader stopped, and saving, loading and clearing the work.
// A page with exercises gets its buttons too if the browser cannot save, and otherwise a reminder.
/* global EXERCISE_LIST, BOOK_ROOT, Progress, ProgressFile, ProgressMerge, made */
"use strict";

{
  const counted = (count) => `${count} exercise${count === 1 ? "" : "s"}`;
  const button = (textContent, onclick) => made("button", { type: "button", className: "quiet", textContent, onclick });

  const SAVED = "Your work is among your downloads, as dustline-progress.json.";
  const MAY_BE_CLEARED =
    "Your work is stored only in this browser, which may clear it: Safari does so after a week without a visit. Save it to a file to be safe.";

  /** Runs an action on a file, and passes any refusal to `say`. */
  const orSayWhy = (say, action) => async () => {
    try {
      await action();
    } catch (error) {
      if (!(error instanceof ProgressFile.Refusal)) throw error;
      say(error.message);
    }
  };
  const saveButton = (say) => {
    const save = () => {
      ProgressFile.save();
      say(SAVED);
    };
    return button("Save to a file", orSayWhy(say, save));
  };

  /** One of the two versions in a clash, with what the page last said of it. */
  const version = (title, record, part) => {
    const facts = [title];
    if (ProgressMerge.isRight(record, part)) facts.push("marked right");
    if (record.changed) facts.push(new Date(record.changed).toLocaleString([], { dateStyle: "medium", timeStyle: "short" }));
    const said = part === "answer" ? record.reply : record.output;
    const lead = part === "code" && record.edited ? "From earlier code: " : "";
    return made(
      "div",
      {},
      made("p", { textContent: facts.join(", ") }),
      made("pre", { tabIndex: 0, textContent: record[part] }),
      made("pre", { tabIndex: 0, className: "said", textContent: said ? lead + said : "" }),
    );
  };

  const fileButtons = () => {
    const status = made("p", { role: "status" });
    const versions = made("div", { className: "clash" });
    const choices = made("div", { className: "buttons" });
    const say = (words, options = {}, shown = []) => {
      const hadFocus = choices.contains(document.activeElement);
      status.textContent = words;
      versions.replaceChildren(...shown);
      choices.replaceChildren(...Object.entries(options).map(([label, action]) => button(label, action)));
      if (choices.lastChild) choices.lastChild.focus();
      else if (hadFocus) buttons.firstChild.focus();
    };

    /** Gives "ours" or "theirs", or nothing if the reader cancels. */
    const ask = ({ number, part, ours, theirs }, progress) =>
      new Promise((resolve) => {
        // The second half of a double click would answer the next question, unseen.
        const choose = (side) => (event) => event.detail < 2 && resolve(side);
        say(
          `Exercise ${number} has different ${part === "answer" ? "answers" : "code"} here and in the file (${progress}). Which should stay?`,
          { "Keep this browser's": choose("ours"), "Take the file's": choose("theirs"), Cancel: choose(undefined) },
          [version("In this browser", ours, part), version("In the file", theirs, part)],
        );
      });
    const load = async () => {
      const [file] = picker.files;
      if (!file) return;
      const content = await ProgressFile.read(file).finally(() => (picker.value = ""));
      const clashes = ProgressMerge.clashes(content);
      const settled = clashes.filter(({ winner }) => winner).map(({ number }) => number);
      const open = clashes.filter(({ winner }) => !winner);
      for (const [place, clash] of open.entries()) {
        clash.winner = await ask(clash, `${place + 1} of ${open.length}`);
        if (!clash.winner) return say("Nothing was loaded.");
      }
      ProgressMerge.load(content, clashes);
      const kept = settled.length ? ` For ${settled.join(", ")} the two differed, and the one marked right was kept.` : "";
      say(`Loaded ${file.name}, which has work on ${counted(content.records.length)}.${kept}`);
    };
    const undo = () => {
      const newer = ProgressMerge.undo();
      const left = newer.length ? ` Your work on ${newer.join(", ")} has changed since, so it stays as it is.` : "";
      buttons.firstChild.focus();
      say(`The last load is undone.${left}`);
    };
    const clearAll = () => {
      Progress.clear();
      say("Your progress is cleared.");
    };
    const clear = () =>
      say("Clear every answer, cell and hint of this book from this browser? Only a saved file can bring them back.", {
        "Yes, clear it all": clearAll,
        Cancel: () => say("Nothing was cleared."),
      });

    const picker = made("input", { type: "file", hidden: true, onchange: orSayWhy(say, load) });
    const undoButton = button("Undo the last load", undo);
    const offerUndo = () => (undoButton.hidden = !ProgressMerge.canUndo());
    Progress.watch((key = Progress.LAST_LOAD) => key === Progress.LAST_LOAD && offerUndo());
    offerUndo();
    const loadButton = button("Load a file", () => picker.click());
    const buttons = made("div", { className: "buttons" }, saveButton(say), loadButton, undoButton, button("Clear", clear));
    return [buttons, picker, status, versions, choices];
  };

  const CANNOT_SAVE = "This browser cannot save your work, so it will be lost when you leave the page. Save it to a file first.";
  const warning = () => made("p", { className: "cannot-save", textContent: CANNOT_SAVE });

  const panel = document.getElementById("progress");
  if (panel) {
    const [place, tally, cannotSave] = [made("p", { className: "resume" }), made("p"), warning()];
    const show = () => {
      const { page, anchor = "", heading } = Progress.place();
      place.replaceChildren();
      if (Object.hasOwn(EXERCISE_LIST.pages, page)) {
        const href = new URL(`${page}.html#${encodeURIComponent(anchor)}`, BOOK_ROOT);
        const textContent = [EXERCISE_LIST.pages[page].title, heading].filter(Boolean).join(" › ");
        place.append("Continue where you stopped: ", made("a", { href, textContent }));
      }
      const numbers = Object.values(EXERCISE_LIST.pages).flatMap(({ exercises }) => exercises);
      const done = numbers.filter((number) => Progress.record(number).solved).length;
      const kept = Progress.canSave() ? ` ${MAY_BE_CLEARED} A file also takes it to another browser.` : "";
      tally.textContent = `You have solved ${done} of ${counted(numbers.length)}.${kept}`;
      cannotSave.hidden = Progress.canSave();
    };
    panel.append(place, tally, cannotSave, ...fileButtons());
    Progress.watch(show);
    show();
  }

  // The warning follows the reader to the exercise in hand.
  const notice = made("div", { className: "unsaved" }, warning(), ...fileButtons());
  const warn = (number) => {
    if (Progress.canSave()) return notice.remove();
    const inHand = document.querySelector(`[data-exercise="${number}"]:focus-within`);
    const home = inHand ?? notice.parentElement ?? document.querySelector("[data-exercise]");
    if (home && home !== notice.parentElement) home.append(notice);
  };
  Progress.watch((key) => warn(Progress.NUMBER.test(key) ? key : ""));
  warn("");

  // A reader may never come back to the front page. So the first exercise solved on a visit says it too.
  let hasReminded = false;
  const solvedBefore = new Set(Object.keys(Progress.records()).filter((number) => Progress.record(number).solved));
  Progress.watch((key) => {
    if (hasReminded || !Progress.NUMBER.test(key) || solvedBefore.has(key) || !Progress.record(key).solved) return;
    const exercise = document.querySelector(`[data-exercise="${key}"]`);
    if (!exercise || !Progress.canSave()) return;
    hasReminded = true;
    const words = made("p", { className: "aside", ariaLive: "polite", textContent: MAY_BE_CLEARED });
    const save = saveButton((text) => (words.textContent = text));
    exercise.append(made("div", { className: "reminder" }, words, made("div", { className: "buttons" }, save)));
  });
}
