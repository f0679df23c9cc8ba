// Numbers: how the page writes them, and the arithmetic that JavaScript lacks.

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** Every digit of a count, and three of a fraction. */
export const full = (/** @type {number} */ n) => (Math.abs(n) < 1 ? small : whole).format(n);
export const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }).format;
export const percent = new Intl.NumberFormat("en", { style: "percent", maximumSignificantDigits: 3 }).format;

/**
 * A class's total in a key, with the unit that lengths have.
 * @param {number} total
 * @param {string} [unit]
 */
export function totalWords(total, unit) {
  const suffix = unit ? ` ${unit}` : "";
  const rounded = unit && total >= 100 ? Math.round(total) : total;
  return { brief: (total < 1e6 ? full(rounded) : short(total)) + suffix, exact: full(rounded) + suffix };
}

/** @type {(n: number, least: number, most: number) => number} the least wins if the two cross */
export const clamp = (n, least, most) => Math.max(least, Math.min(n, most));
export const sum = (/** @type {number[]} */ numbers) => numbers.reduce((a, b) => a + b, 0);

/** @type {(lo: number, hi: number, step: number) => number[]} */
export function multiples(lo, hi, step) {
  const first = Math.ceil(lo / step);
  return Array.from({ length: Math.floor(hi / step) - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * At most about so many round values from lo to hi, with labels that tell them apart.
 * @param {number} lo
 * @param {number} hi
 * @param {number} most
 */
export function ticks(lo, hi, most) {
  const rough = (hi - lo) / Math.max(most, 1);
  if (!(rough > 0)) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((times) => times * power >= rough) ?? 10);
  const { format } = new Intl.NumberFormat("en", {
    notation: step >= 1000 ? "compact" : step < 1e-6 ? "scientific" : "standard",
    maximumSignificantDigits: 14,
  });
  return multiples(lo, hi, step).map((value) => ({ value, label: format(value) }));
}
