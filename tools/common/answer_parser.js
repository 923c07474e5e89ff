// Reads a sheet's box as the marking will. It is the last part of number_parser.py in JavaScript.
/* global readNumber, plainText, NumberError, UnreadableError */
/* exported readAnswer, decimalMarkIn */
"use strict";

/** One real number. A verdict may follow it, as in "3.46, fails". */
const readAnswer = (() => {
  // A verdict starts with a word after punctuation, or with one of a few words after a space.
  const VERDICT = new RegExp(
    String.raw`(?:[,\u060c;:(→⇒]|\.\s|\s[-–]|—|->|=>)\s*(?=(?:a )?\p{L}{2})` +
      String.raw`|\s(?=(?:yes|no|not|so|it|the|which|fail(?:s|ed)?|pass(?:es|ed)?)\b)`,
    "giu",
  );
  // Words that change the number before them, and so are no verdict.
  const UNIT_OR_FACTOR = new RegExp(
    String.raw`^(?:in|per|times|or|to|pi|[kmgt]?hz|[cdkmnuμµ]m|[mnpuμµ]s|db\w*|np|nepers?|rad(?:ian)?s?` +
      String.raw`|deg(?:ree)?s?|\w*met(?:re|er)s?|microns?|k?ohms?|percent|ppm|thousand|million|negative` +
      String.raw`|[km]w|\w*watts?|[npuμµ]f|\w*farads?|kg|\w*grams?|\w*seconds?|siemens|milli|micro|kilo)\b`,
    "iu",
  );

  const withoutVerdict = (typed) => {
    for (const verdict of typed.matchAll(VERDICT)) {
      const before = typed.slice(0, verdict.index);
      const after = typed.slice(verdict.index + verdict[0].length);
      if (/\d/.test(plainText(before))) return UNIT_OR_FACTOR.test(after) ? typed : before;
    }
    return typed;
  };

  return (typed, unit, decimalMark) => {
    let number;
    try {
      number = readNumber(withoutVerdict(typed), unit, decimalMark);
    } catch (error) {
      if (error instanceof UnreadableError) throw new NumberError("Give one number, such as 0.25, 2e-3 or 1/4.");
      throw error;
    }
    if (number.im) throw new NumberError("Give one real number.");
    return number.re;
  };
})();

/** The "." or "," of one student's answers; nothing if they show both, or neither. */
const decimalMarkIn = (answers) => {
  const marks = new Set();
  for (const typed of answers) {
    for (const digits of plainText(typed).match(/[\d.,]*\d/g) ?? []) {
      const decimal = digits.match(/^\d*([.,])\d+$/);
      if (decimal && !/^[1-9]\d{0,2},\d{3}$/.test(digits)) marks.add(decimal[1]);
    }
  }
  return marks.size === 1 ? [...marks][0] : "";
};
