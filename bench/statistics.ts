function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const at = share * (sorted.length - 1);
  return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

/** The range of the middle half, or of all if they are under five, as a share of the median. */
export function spreadOf(values: readonly number[]): number {
  const tail = values.length < 5 ? 0 : 0.25;
  return (quantile(values, 1 - tail) - quantile(values, tail)) / median(values);
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((total, value) => total + Math.log(value), 0) / values.length);
}
