// Ranges of time: as the server reads them, as numbers, and in words. Times have no zone, so all are taken as UTC.

/**
 * @typedef {import("../api.js").Dataset} Dataset
 * @typedef {{start: number, end: number}} Range in milliseconds; the end is the first moment after it
 */

const day = 86_400_000;
const origin = "0001-01-01T00:00";
const withClock = wording({ month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" });

/**
 * The units that a time is written to, from the longest. Each takes so many characters of an ISO time.
 * @type {{length: number, setter: "FullYear" | "Month" | "Date" | "Hours" | "Minutes", words: Intl.DateTimeFormat}[]}
 */
const units = [
  { length: 4, setter: "FullYear", words: wording({}) },
  { length: 7, setter: "Month", words: wording({ month: "short" }) },
  { length: 10, setter: "Date", words: wording({ month: "short", day: "numeric" }) },
  { length: 13, setter: "Hours", words: withClock },
  { length: 16, setter: "Minutes", words: withClock },
];

/** @param {Intl.DateTimeFormatOptions} parts beside the year */
function wording(parts) {
  return new Intl.DateTimeFormat("en", { timeZone: "UTC", hourCycle: "h23", year: "numeric", ...parts });
}

/** @type {(time: number, length: number) => string} */
const iso = (time, length) => new Date(time).toISOString().slice(0, length);

/** @type {(text: string) => number} the first moment of an ISO time of any length */
const startOf = (text) => Date.parse(`${text}${origin.slice(text.length)}Z`);

/** @param {Dataset} dataset */
export function hasTime({ time }) {
  return Boolean(time?.from);
}

/**
 * Reads one time, such as 2023-03, as all that it names.
 * @param {string} text
 * @returns {Range} of NaN if it is not a time
 */
export function readTime(text) {
  const [, year, week] = text.match(/^(\d{4})-W(\d\d)$/) ?? [];
  if (week) {
    const inWeek = startOf(`${year}-01-04`) + (Number(week) - 1) * 7 * day; // 4 January is always in week 1.
    const start = inWeek - ((new Date(inWeek).getUTCDay() + 6) % 7) * day;
    return { start, end: start + 7 * day };
  }
  const written = text.trim().replace(" ", "T").slice(0, origin.length);
  const unit = units.find(({ length }) => length === written.length);
  const date = new Date(unit && /^\d{4}[-T:\d]*$/.test(written) ? startOf(written) : Number.NaN);
  const start = date.getTime();
  return { start, end: unit ? date[`setUTC${unit.setter}`](date[`getUTC${unit.setter}`]() + 1) : start };
}

/**
 * Reads FROM/TO, or one time that is both. An end written as .. is the dataset's.
 * @param {string} text
 * @param {Dataset} dataset
 * @returns {Range | undefined}
 */
export function readRange(text, { time }) {
  const [from, to = from] = text.split("/");
  const { start } = readTime(from === ".." ? (time?.from ?? "") : from);
  const { end } = readTime(to === ".." ? (time?.to ?? "") : to);
  return start < end ? { start, end } : undefined;
}

/**
 * The longest unit of which a range is a whole number.
 * @param {Range} range
 */
function unitOf({ start, end }) {
  const whole = units.find(({ length }) => [start, end].every((time) => startOf(iso(time, length)) === time));
  return whole ?? units[units.length - 1];
}

/**
 * Writes a range for the server, as briefly as it can be.
 * @param {Range} range
 */
export function writeRange(range) {
  const { length } = unitOf(range);
  const from = iso(range.start, length);
  const to = iso(range.end - 1, length);
  return from === to ? from : `${from}/${to}`;
}

/**
 * Words a range, such as "Mar – Jun 2023". A text that is no range is left as it is.
 * @param {string} text
 * @param {Dataset} dataset
 */
export function rangeWords(text, dataset) {
  const range = readRange(text, dataset);
  return range ? unitOf(range).words.formatRange(range.start, range.end - 1) : text;
}
