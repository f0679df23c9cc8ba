// One axis of a plane: where a value lies on it, and how its values are written.

import { multiples, ticks } from "./numbers.js";

/**
 * @typedef {import("./api.js").Axis} Axis
 * @typedef {{value: number, label: string}} Tick
 */

/** @type {(axis: Axis, value: number) => number} in powers of ten on a log axis, and otherwise the value itself */
export const positionOf = (axis, value) => (axis === "log" ? Math.log10(Math.max(value, Number.MIN_VALUE)) : value);

/** @type {(axis: Axis, position: number) => number} */
export const valueAt = (axis, position) => (axis === "log" ? Math.min(10 ** position, Number.MAX_VALUE) : position);

const minute = 60;
const hour = 60 * minute;
const day = 24 * hour;
const month = (365.25 * day) / 12;
const timeSteps = [
  ...[1, 2, 5, 15, 30].flatMap((n) => [n, n * minute]),
  ...[1, 2, 3, 6, 12].map((n) => n * hour),
  ...[1, 2, 7, 14].map((n) => n * day),
].sort((a, b) => a - b);

/**
 * Writes seconds since 1970 as a date and a time of day, the latter down to some precision in seconds.
 * @param {number} seconds
 * @param {number} precision
 */
function dateAndTime(seconds, precision) {
  const [date, time = ""] = (new Date(Math.round(seconds * 1000)).toJSON() ?? "").split("T");
  const example = precision < 1 ? "12:00:00.000" : precision < minute ? "12:00:00" : "12:00";
  return [date, time.slice(0, example.length)];
}

const plain = new Intl.NumberFormat("en", { maximumSignificantDigits: 14 }).format;
const compact = new Intl.NumberFormat("en", { notation: "compact" }).format;

/**
 * Writes a value, with no more detail than a pixel of some length has.
 * @param {Axis} axis
 * @param {number} value
 * @param {number} pixel
 */
export function written(axis, value, pixel) {
  const [date, time] = dateAndTime(value, pixel);
  if (axis === "time") return pixel < day ? `${date} ${time}` : date;
  return axis === "clock" ? time : plain(value);
}

/**
 * At most about so many round values from lo to hi.
 * @param {Axis} axis
 * @param {number} lo
 * @param {number} hi
 * @param {number} most
 * @returns {Tick[]}
 */
export function axisTicks(axis, lo, hi, most) {
  if (axis === "linear") return ticks(lo, hi, most);
  return axis === "log" ? logTicks(lo, hi, most) : timeTicks(axis, lo, hi, most);
}

/** @type {(lo: number, hi: number, most: number) => Tick[]} */
function logTicks(lo, hi, most) {
  const [first, last] = [positionOf("log", lo), positionOf("log", hi)];
  const gap = (last - first) / Math.max(most, 1);
  // A short range has even steps, which are closest at its high end.
  if (last - first < 1) return ticks(lo, hi, (hi - lo) / (hi - hi / 10 ** gap));
  const mantissas = gap <= Math.log10(2) ? [1, 2, 5] : gap <= Math.log10(3) ? [1, 3] : [1];
  return multiples(Math.floor(first), last, Math.ceil(gap))
    .flatMap((exponent) => mantissas.map((mantissa) => Number(`${mantissa}e${exponent}`)))
    .filter((value) => value >= lo && value <= hi)
    .map((value) => ({ value, label: value < 1e-4 || value >= 1e15 ? value.toExponential() : compact(value) }));
}

/** @type {(axis: Axis, lo: number, hi: number, most: number) => Tick[]} */
function timeTicks(axis, lo, hi, most) {
  const least = (hi - lo) / Math.max(most, 1);
  const step = [0.001, 0.01, 0.1, 0.5, ...timeSteps].find((step) => step >= least);
  if (!step) return monthTicks(lo, hi, least / month);
  const firstMonday = 4 * day;
  return multiples(lo - firstMonday, hi - firstMonday, step).map((offset, i) => {
    const value = firstMonday + offset;
    const [date, time] = dateAndTime(value, step);
    if (axis === "clock") return { value, label: time };
    if (value % day === 0) return { value, label: date };
    return { value, label: i === 0 ? `${date} ${time}` : time };
  });
}

/** @type {(lo: number, hi: number, least: number) => Tick[]} the starts of months or years, so many months apart */
function monthTicks(lo, hi, least) {
  const steps = [1, 2, 3, 6, ...[1, 10, 100, 1000].flatMap((years) => [12 * years, 24 * years, 60 * years])];
  const step = steps.find((months) => months >= least);
  if (!step) return [];
  const monthsOf = (/** @type {number} */ seconds) => {
    const date = new Date(seconds * 1000);
    return 12 * date.getUTCFullYear() + date.getUTCMonth();
  };
  return multiples(monthsOf(lo), monthsOf(hi), step)
    .map((months) => new Date(0).setUTCFullYear(0, months) / 1000)
    .filter((value) => value >= lo)
    .map((value) => ({ value, label: dateAndTime(value, day)[0].slice(0, step < 12 ? -3 : -6) }));
}
