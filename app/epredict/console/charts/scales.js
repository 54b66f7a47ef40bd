// A scale gives a value's place from 0 to 1, and the round values to mark on its axis.

const MOST_INTERVALS = 5;
/** In pixels, about, for the text of an axis. */
export const CHARACTER_WIDTH = 7;

export function linearScale(low, high, leastStep = 0) {
  const step = Math.max(roundStep((high - low) / MOST_INTERVALS), leastStep);
  const first = Math.ceil(low / step);
  // The small addition keeps a last tick that rounding would lose, as in 0.3 / 0.1.
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return {
    place: (value) => (value - low) / (high - low),
    ticks: Array.from({ length }, (_, at) => (first + at) * step || 0),
  };
}

/** `low` and `high` are powers of ten. */
export function logScale(low, high) {
  const [start, end] = [Math.log10(low), Math.log10(high)];
  const exponents = linearScale(start, end, 1);
  const powers = exponents.ticks.map((exponent) => 10 ** exponent);
  const between =
    end - start > 2 ? [] : powers.slice(0, -1).flatMap((power) => [2 * power, 5 * power]);
  return {
    // Zero has no logarithm, so it goes just outside the scale.
    place: (value) => exponents.place(Math.log10(Math.max(value, low / 10))),
    ticks: [...powers, ...between],
  };
}

/** The ticks of an axis that is `width` pixels long, less any whose text would touch the last. */
export function ticksThatFit({ scale, format }, width) {
  let taken = -Infinity;
  return scale.ticks
    .toSorted((a, b) => a - b)
    .filter((value) => {
      const middle = width * scale.place(value);
      const half = (CHARACTER_WIDTH * (format(value).length + 1)) / 2;
      if (middle - half < taken) return false;
      taken = middle + half;
      return true;
    });
}

function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= rough);
}
