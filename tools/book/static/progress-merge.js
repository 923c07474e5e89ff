// Joins a progress file's work to this browser's, and takes it out again.
/* global Progress */
/* exported ProgressMerge */
"use strict";

const ProgressMerge = (() => {
  // The two parts of a record: what the reader typed, and then what the page said of it. They stay together.
  const PARTS = { answer: ["answer", "reply"], code: ["code", "output", "edited"] };

  /** A record's verdict is on its answer if it has a reply, and otherwise on its code. */
  const markedPart = (record) => (record.reply ? "answer" : "code");
  const isRight = (record, part) => record.verdict === "right" && markedPart(record) === part;

  /** Each answer or cell that differs. It has a `winner`, "ours" or "theirs", if only one of them is right. */
  const clashes = ({ records }) => {
    const found = [];
    for (const [number, theirs] of records) {
      const ours = Progress.record(number);
      for (const part of Object.keys(PARTS)) {
        if (!ours[part] || !theirs[part] || ours[part] === theirs[part]) continue;
        const clash = { number, part, ours, theirs };
        if (isRight(ours, part) !== isRight(theirs, part)) clash.winner = isRight(ours, part) ? "ours" : "theirs";
        found.push(clash);
      }
    }
    return found;
  };

  /** Of two parts that do not clash, the one that holds more. */
  const fuller = (ours, theirs, part) => {
    const [typed, said] = PARTS[part];
    if (ours[typed] !== theirs[typed]) return ours[typed] ? ours : theirs;
    if (isRight(theirs, part) && !isRight(ours, part)) return theirs;
    return ours[said] ? ours : theirs;
  };

  const joined = (ours, theirs, winners) => {
    const record = {
      changed: [ours.changed, theirs.changed].filter(Boolean).sort().at(-1),
      solved: ours.solved || theirs.solved || undefined,
      hints: Math.max(ours.hints ?? 0, theirs.hints ?? 0) || undefined,
    };
    const sources = {};
    for (const [part, keys] of Object.entries(PARTS)) {
      sources[part] = { ours, theirs }[winners[part]] ?? fuller(ours, theirs, part);
      for (const key of keys) record[key] = sources[part][key];
    }
    // There is one verdict, and a wrong answer in the box must not take it from right code.
    if (isRight(sources.code, "code") && !isRight(sources.answer, "answer")) record.reply = undefined;
    const source = sources[markedPart(record)];
    if (markedPart(source) === markedPart(record)) record.verdict = source.verdict;
    return Progress.fitting(record, Progress.RECORD);
  };

  const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

  /** `settled` is what `clashes` gave, with a winner for each. */
  const load = ({ place, records }, settled) => {
    const changes = []; // each key, what it held, and what it holds now
    for (const [number, theirs] of records) {
      const own = settled.filter((clash) => clash.number === number);
      const winners = Object.fromEntries(own.map(({ part, winner }) => [part, winner]));
      const before = Progress.record(number);
      const after = joined(before, theirs, winners);
      if (!isSame(before, after)) changes.push({ key: number, before, after });
    }
    const isOursLater = Date.parse(Progress.place().changed) > Date.parse(place.changed);
    if (place.page && !isOursLater && !isSame(place, Progress.place())) {
      changes.push({ key: "place", before: Progress.place(), after: place });
    }
    if (!changes.length) return;
    Progress.remove(Progress.LAST_LOAD); // if room is short, the work comes first
    for (const { key, after } of changes) Progress.write(key, after);
    Progress.write(
      Progress.LAST_LOAD,
      changes.map(({ key, before, after }) => ({ key, before, changed: after.changed })),
    );
  };

  const canUndo = () => Array.isArray(Progress.read(Progress.LAST_LOAD));

  /** Gives the exercises that it left alone, because they have been worked on since. */
  const undo = () => {
    const newer = [];
    for (const { key, before, changed } of Progress.read(Progress.LAST_LOAD) ?? []) {
      if (Progress.read(key)?.changed !== changed) newer.push(key);
      else if (Object.keys(before).length) Progress.write(key, before);
      else Progress.remove(key);
    }
    Progress.remove(Progress.LAST_LOAD);
    return newer.filter((key) => key !== "place");
  };

  return { isRight, clashes, load, canUndo, undo };
})();
