// A reply's predictions, packed so that the sets of 100,000 rows can follow a moving slider.

export class Batch {
  /** `labels` gives the order: an object would put labels that look like numbers first. */
  constructor(labels, predictions) {
    this.labels = labels;
    this.length = predictions.length;
    this.bestLabels = predictions.map(({ label }) => label);
    this.ids = predictions.map(({ ids }) => ids);
    this.eValues = new Float64Array(this.length * labels.length);
    predictions.forEach(({ e_values: byLabel }, row) => {
      this.eValues.set(
        labels.map((label) => byLabel[label]),
        row * labels.length,
      );
    });
  }

  /** A row's labels, from the least evidence against to the most. */
  ranked(row, epsilon) {
    const entry = (label, at) => {
      const eValue = this.eValues[row * this.labels.length + at];
      return { label, eValue, kept: isKept(eValue, epsilon) };
    };
    const isBest = ({ label }) => label === this.bestLabels[row];
    return this.labels.map(entry).sort((a, b) => a.eValue - b.eValue || isBest(b) - isBest(a));
  }

  set(row, epsilon) {
    return this.ranked(row, epsilon)
      .filter(({ kept }) => kept)
      .map(({ label }) => label);
  }

  setSizes(epsilon) {
    const [sizes, width] = [new Uint32Array(this.length), this.labels.length];
    for (let row = 0; row < this.length; row++) {
      for (let at = row * width; at < (row + 1) * width; at++) {
        if (isKept(this.eValues[at], epsilon)) sizes[row]++;
      }
    }
    return sizes;
  }
}

/** The service's `bb` rule. */
const isKept = (eValue, epsilon) => eValue < 1 / epsilon;
