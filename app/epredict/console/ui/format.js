// Numbers and dates as people read them.

const NONE = "–";

const formatter = (options) => {
  const { format } = new Intl.NumberFormat("en", options);
  return (value) => (value === null || value === undefined ? NONE : format(value));
};

const threeDigits = formatter({ maximumSignificantDigits: 3 });
const wholePercent = formatter({ style: "percent" });
const fourDigits = formatter({ maximumSignificantDigits: 4 });

export const count = formatter({});
export const compact = formatter({ notation: "compact", maximumSignificantDigits: 3 });
export const decimal = formatter({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
export const percent = formatter({ style: "percent", maximumSignificantDigits: 6 });
/** For measured shares. `percent` is for settings, which must not be rounded. */
export const share = formatter({
  style: "percent",
  minimumFractionDigits: 1,
  maximumFractionDigits: 1,
});

export const roughShare = (value) =>
  value > 0 && (value < 0.1 || value > 0.9) && value < 1 ? share(value) : wholePercent(value);

/** For e-values, which span many powers of ten. */
export function magnitude(value) {
  return value > 0 && (value < 1e-4 || value >= 1e7) ? value.toExponential(1) : threeDigits(value);
}

/** For values of a label that is a number, in any unit. */
export function quantity(value) {
  const size = Math.abs(value);
  if (size === Infinity) return "∞";
  if (value && (size < 1e-4 || size >= 1e12)) return value.toExponential(3);
  return size >= 1000 ? count(Math.round(value)) : fourDigits(value);
}

/** Like `quantity`, with enough decimals to tell a range's ends apart, and a miss from its end. */
export function fineEnoughFor([low, high], truth) {
  const gaps = [((high ?? Infinity) - (low ?? -Infinity)) / 10];
  if (typeof truth === "number") gaps.push((low ?? -Infinity) - truth, truth - (high ?? Infinity));
  const step = Math.min(...gaps.filter((gap) => gap > 0));
  const decimals = Math.min(Math.ceil(-Math.log10(step)), 20);
  return (value) => {
    const usual = Math.max(3 - Math.floor(Math.log10(Math.abs(value))), 0);
    return value && decimals > usual
      ? value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals })
      : quantity(value);
  };
}

/** An end that is null is unbounded. */
export function intervalText([low, high], truth) {
  const format = fineEnoughFor([low, high], truth);
  return `${low === null ? "−∞" : format(low)} to ${high === null ? "∞" : format(high)}`;
}

export const counted = (amount, noun) => `${count(amount)} ${noun}${amount === 1 ? "" : "s"}`;

export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

export function moment(timestamp) {
  return new Date(timestamp).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}
