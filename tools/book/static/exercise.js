// An exercise's box and its hints. The record in progress.js is the truth, and the page shows it.
// A number is marked by the notebook's own bands; a design that is one number, by Python.
/* global readNumber, NumberError, Progress, Python, setUpCell, showStage, unlessRepeated */
"use strict";

{
  const written = ({ re, im }) => {
    const short = (part) => String(Number(part.toPrecision(6))).replaceAll("-", "−");
    return im ? `${short(re)} ${im < 0 ? "−" : "+"} ${short(Math.abs(im))}j` : short(re);
  };

  const markByBands = (answer, bands, hintLines, hints) => {
    const band = bands.find(({ re, im, radius }) => Math.hypot(answer.re - re, answer.im - im) <= radius);
    if (band?.reply === "") return { verdict: "right", reply: `${written(answer)} is right.`, hints };
    const given = band ? hints : Math.min(hints + 1, hintLines.length);
    return { verdict: "wrong", reply: `${written(answer)}: not yet.\n${band?.reply ?? hintLines[given - 1]}`, hints: given };
  };

  const markInPython = async ({ re, im }, form, number, hints) => {
    if (Python.whyNot()) return { trouble: `A design is marked by Python. ${Python.whyNot()}` };
    const code = `from dustline import course\ncourse.check("${number}", ${im ? `complex(${re}, ${im})` : `float("${re}")`})`;
    let reply = "";
    const onStage = (...stage) => showStage(form, ...stage);
    const result = await Python.run({ number, code, hints, earlier: [] }, onStage, (text) => (reply += text));
    showStage(form);
    return { ...result, reply: reply.trim() };
  };

  /** Gives the function that shows a record in the box. */
  const setUpBox = (form, number, hintLines) => {
    const { bands, unit } = JSON.parse(form.dataset.marking);
    const input = form.querySelector("input");
    const say = (outcome, verdict, hint) => {
      form.dataset.outcome = outcome;
      for (const [name, text] of Object.entries({ verdict, hint })) {
        const line = form.querySelector(`.${name}`);
        if (text !== undefined && line.textContent !== text) line.textContent = text;
      }
    };

    let asked; // the latest text, which may have come while Python was marking another
    const check = async (text) => {
      const hints = Progress.record(number).hints ?? 0;
      let answer;
      try {
        answer = readNumber(text, unit);
      } catch (error) {
        if (!(error instanceof NumberError)) throw error;
        return say("unread", error.message, "");
      }
      asked = text;
      if (form.ariaBusy === "true") return;
      const result = bands ? markByBands(answer, bands, hintLines, hints) : await markInPython(answer, form, number, hints);
      if (input.value !== text) return input.value === asked && check(asked);
      if (result.trouble) return say("unread", result.trouble, "");
      const given = Math.max(result.hints, Progress.record(number).hints ?? 0);
      Progress.change(number, { answer: text, reply: result.reply, verdict: result.verdict, hints: given || undefined });
    };
    const checkOnce = unlessRepeated(check);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      checkOnce(input.value);
    });
    // A verdict is about the answer that was checked, and not about one that is being typed.
    input.addEventListener("input", () => {
      const { reply, verdict } = Progress.record(number);
      Progress.change(number, { answer: input.value || undefined, reply: undefined, verdict: reply ? undefined : verdict });
    });

    return ({ answer = "", reply, verdict = "" }) => {
      if (input.value !== answer) input.value = answer;
      const [first, ...rest] = (reply ?? "").split("\n");
      const isCorrecting = !reply && document.activeElement === input; // so the last advice stays in sight
      say(reply ? verdict : "", first, isCorrecting ? undefined : rest.join("\n"));
    };
  };

  for (const exercise of document.querySelectorAll("[data-exercise]")) {
    const number = exercise.dataset.exercise;
    const hintLines = JSON.parse(exercise.dataset.hints);
    const form = exercise.querySelector("form");
    const folds = [...exercise.querySelectorAll("details.hint")];
    const areEarned = folds[0]?.hidden; // a number's hints come only with its misses
    const showers = [setUpCell(exercise.querySelector(".cell"), number)];
    if (form) showers.push(setUpBox(form, number, hintLines));

    const show = () => {
      const record = Progress.record(number);
      showers.forEach((shower) => shower(record));
      if (areEarned) folds.forEach((fold, place) => (fold.hidden = place >= (record.hints ?? 0)));
    };
    Progress.watch((key = number) => key === number && show());
    show();

    const { hints = 0, reply = "", output = "", code, solved } = Progress.record(number);
    if (form && (code !== undefined || output)) exercise.querySelector(".calculator").open = true;
    folds.forEach((fold, place) => {
      fold.open = place < hints && !solved && !(reply + output).includes(hintLines[place]);
      fold.addEventListener("toggle", () => {
        const isNew = fold.open && !areEarned && place >= (Progress.record(number).hints ?? 0);
        if (isNew) Progress.change(number, { hints: place + 1 });
      });
    });
  }
}
