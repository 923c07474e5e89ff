// Reads a real or complex number as people type it. The text is matched, and never run.
/* exported readNumber, plainText, NumberError, UnreadableError */
"use strict";

class NumberError extends Error {}

/** No more can be said than what a number looks like. */
class UnreadableError extends NumberError {
  constructor() {
    super("Give one number, such as 0.25, 2e-3, 1/4 or 3 − 2j.");
  }
}

/** In lower case, with ASCII digits and signs. */
const plainText = (text) => {
  const DIRECTION_MARKS = /[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;
  // Unicode keeps each script's digits in a run from 0 to 9.
  const valueOf = (digit) => {
    const code = digit.codePointAt(0);
    let zero = code;
    while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero -= 1;
    return (code - zero) % 10;
  };
  return text
    .replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, "^$&")
    .replace(DIRECTION_MARKS, "")
    .normalize("NFKC")
    .replace(/\p{Nd}/gu, valueOf)
    .replace(/\u066b/g, ".") // Arabic's decimal mark, its two commas and its per cent sign
    .replace(/[\u066c\u060c]/g, ",")
    .replace(/\u066a/g, "%")
    .replace(/[−‐–—]/g, "-")
    .replace(/⁄/g, "/")
    .toLowerCase()
    .trim();
};

const readNumber = (() => {
  const SLASH_UNCLEAR = "That slash could be a decimal mark or a division. Give a decimal, such as 2.5.";
  const POWER_UNCLEAR = "That power of ten could be above the line or below it. Give a decimal, such as 5e-3.";
  const DIGITS = String.raw`[\d.,]*\d[.,]?`;
  const SIZE = String.raw`${DIGITS}(?:e[+-]?\d+)?`;
  // A sign, then a size or a ratio of two, with j before it or after it.
  const TERM = new RegExp(String.raw`([+-]?)([ij]\*?)?(?:(${SIZE})(?:/(${SIZE}))?)?(\*?[ij])?`, "y");
  // What may stand before the number: a name and its "=", as in "|r|^2 =", then a word for "about".
  const NAME = String.raw`[\p{L}|][\p{L}\p{M}\d\s_|'′″^/()]*[=≈≃≅]|=`;
  const LEAD = new RegExp(String.raw`^(?:${NAME})?\s*(?:[≈≃≅~∼]|about|approx(?:imately|\.)?)?`, "u");
  // Persian writes two and a half as 2/5.
  const PERSIAN_SLASH = /[\u06f0-\u06f9]\/[\u06f0-\u06f9]/;
  const SPELLINGS = {
    degrees: ["°", "deg", "degree"],
    metres: ["m", "metre", "meter", "meters"],
    ohms: ["ohm", "Ω"],
    µm: ["um"],
  };

  const sizeOf = (text, decimalMark) => {
    const [digits, power = "0"] = text.split("e");
    let hasThousands = /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(digits);
    if (/^[1-9]\d{0,2},\d{3}$/.test(digits)) {
      if (!decimalMark) {
        const readings = `${digits.replace(",", ".")} or ${digits.replace(",", "")}`;
        throw new NumberError(`That comma is ambiguous. Type ${readings}, whichever you mean.`);
      }
      hasThousands = decimalMark === ".";
    }
    return Number(`${digits.replaceAll(",", hasThousands ? "" : ".")}e${power}`);
  };

  const sumOf = (text, decimalMark) => {
    const parts = {};
    for (TERM.lastIndex = 0; TERM.lastIndex < text.length; ) {
      const isFirst = TERM.lastIndex === 0;
      const [, sign, before, size, divisor, after] = TERM.exec(text);
      const part = before || after ? "im" : "re";
      const isWhole = size || /^[ij]$/.test(before);
      // In 1/2j the j could be above the line or below it.
      if (!isWhole || !(sign || isFirst) || part in parts || (after && (before || divisor))) {
        throw new UnreadableError();
      }
      const ratio = sizeOf(size ?? "1", decimalMark) / sizeOf(divisor ?? "1", decimalMark);
      parts[part] = sign === "-" ? -ratio : ratio;
    }
    return { re: 0, im: 0, ...parts };
  };

  /**
   * `unit` is the exercise's own, such as "in mm", which may follow the number.
   * `decimalMark` is the writer's own, "." or ",". Without it, 2,806 is refused.
   */
  return (typed, unit = "", decimalMark = "") => {
    if (PERSIAN_SLASH.test(typed)) throw new NumberError(SLASH_UNCLEAR);
    const name = unit.match(/^in (\S+)$/)?.[1];
    const spellings = name ? [name, ...(SPELLINGS[name] ?? [])].map(plainText) : [];
    let text = plainText(typed).replace(LEAD, "");
    const suffix = spellings.find((spelling) => text.endsWith(spelling));
    if (suffix) text = text.slice(0, -suffix.length);
    const divisor = text.endsWith("%") && !/per ?cent|%/.test(unit) ? 100 : 1;

    // Without its space, 1 1/2 would be read as 11/2; and 1½ has become that already.
    if (/[\d.,]\s+[\d.,]/.test(text) || /\d[¼-¾⅐-⅞]/.test(typed)) throw new UnreadableError();
    text = text.replace(/\s+|%$/g, "");
    if (/\/[\d.,]+[x×*·]10/.test(text)) throw new NumberError(POWER_UNCLEAR);
    text = text
      .replace(/^\((.*)\)$/, "$1")
      .replace(/(^|[x×*·])10(?:\^|\*\*)([+-]?\d+)/g, (_, times, n) => `${times ? "" : 1}e${n}`)
      .replace(/^([+-])10(?:\^|\*\*)([+-]?\d+)/, "$11e$2")
      .replace(/^([\d.,]+)[:∶]([\d.,]+)$/, "$1/$2");
    if (/^[^a-z]*\d(?!e[+-]?\d|[ij]$)[a-zμω°][a-zμω°/]*$/.test(text)) {
      throw new NumberError(unit ? `Give the number alone, ${unit}.` : "Give the number alone.");
    }
    const { re, im } = sumOf(text, decimalMark);
    if (!text || !Number.isFinite(re) || !Number.isFinite(im)) throw new UnreadableError();
    return { re: re / divisor, im: im / divisor };
  };
})();
