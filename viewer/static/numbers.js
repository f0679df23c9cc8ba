// Numbers: how the page writes them, and the arithmetic that JavaScript lacks.

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** Every digit of a count, and three of a fraction. */
export const full = (/** @type {number} */ n) => (Math.abs(n) < 1 ? small : whole).format(n);
export const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }).format;
export const percent = new Intl.NumberFormat("en", { style: "percent", maximumSignificantDigits: 3 }).format;

/** @type {(n: number, least: number, most: number) => number} the least wins if the two cross */
export const clamp = (n, least, most) => Math.max(least, Math.min(n, most));
export const sum = (/** @type {number[]} */ numbers) => numbers.reduce((a, b) => a + b, 0);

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
  const first = Math.ceil(lo / step);
  const { format } = new Intl.NumberFormat("en", {
    notation: step >= 1000 ? "compact" : step < 1e-6 ? "scientific" : "standard",
    maximumSignificantDigits: 14,
  });
  return Array.from({ length: Math.floor(hi / step) - first + 1 }, (_, i) => {
    const value = (first + i) * step;
    return { value, label: format(value) };
  });
}
