// The progress file of docs/web-exercises.md: writing it and reading it.
/* global Progress, made */
/* exported ProgressFile */
"use strict";

const ProgressFile = (() => {
  const FORMAT = "dustline-progress";
  const VERSION = 1;
  const MOST_BYTES = 2e6;
  class Refusal extends Error {}

  const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
  const isSound = (value, kinds) =>
    isObject(value) && Object.entries(kinds).every(([key, fits]) => !(key in value) || fits(value[key]));

  const save = () => {
    const place = Progress.place();
    const content = { format: FORMAT, version: VERSION, ...(place.page && { place }), exercises: Progress.records() };
    const blob = (replacer) => new Blob([JSON.stringify(content, replacer, 2), "\n"], { type: "application/json" });
    // A Run brings an output back, so those go first.
    const file = [blob(), blob((key, value) => (key === "output" ? undefined : value))].find(
      ({ size }) => size <= MOST_BYTES,
    );
    if (!file) {
      const [[longest]] = Object.entries(content.exercises).sort(([, a], [, b]) => (b.code?.length ?? 0) - (a.code?.length ?? 0));
      throw new Refusal(`Your work is over the 2 MB that a progress file holds: shorten the cell of exercise ${longest}.`);
    }
    made("a", { href: URL.createObjectURL(file), download: "dustline-progress.json" }).click();
  };

  const read = async (file) => {
    const refusal = (reason) => new Refusal(`Nothing was loaded: ${file.name} ${reason}.`);
    const notOurs = "is not a progress file; choose one that “Save to a file” wrote";
    if (file.size > MOST_BYTES) throw refusal("is over 2 MB, which no progress file is");
    let text, content;
    try {
      const bytes = new Uint8Array(await file.arrayBuffer());
      const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2)] ?? "utf-8";
      text = new TextDecoder(encoding).decode(bytes);
      content = JSON.parse(text);
    } catch {
      throw refusal(text?.includes(`"${FORMAT}"`) ? "is cut short or damaged" : notOurs);
    }
    if (content?.format !== FORMAT) throw refusal(notOurs);
    if (content.version > VERSION) throw refusal("comes from a later edition of this book; load it there");
    if (content.version !== VERSION || !isObject(content.exercises)) throw refusal("is damaged");
    if ("place" in content && !isSound(content.place, Progress.PLACE)) throw refusal("is damaged where it gives your place");
    const records = Object.entries(content.exercises).filter(([number]) => Progress.NUMBER.test(number));
    const damaged = records.find(([, record]) => !isSound(record, Progress.RECORD));
    if (damaged) throw refusal(`is damaged at exercise ${damaged[0]}`);
    return {
      place: Progress.fitting(content.place, Progress.PLACE),
      records: records.map(([number, record]) => [number, Progress.fitting(record, Progress.RECORD)]),
    };
  };

  return { Refusal, save, read };
})();
