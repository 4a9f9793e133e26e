/** Gauss-Jordan elimination in place. Each row of `system` has `unknowns` factors, then the value that they must give. */
export function solveLinear(system: Float64Array, unknowns: number): number[] {
  const width = unknowns + 1;
  for (let pivot = 0; pivot < unknowns; pivot++) {
    for (let i = 0; i < unknowns; i++) {
      const factor = i === pivot ? 0 : system[i * width + pivot] / system[pivot * width + pivot];
      for (let j = 0; j < width; j++) system[i * width + j] -= factor * system[pivot * width + j];
    }
  }
  return Array.from({ length: unknowns }, (_, i) => system[i * width + unknowns] / system[i * width + i]);
}

/** The least-squares line through points, as `y = offset + slope * x`. */
export function fitLine(xs: number[], ys: number[]): { offset: number; slope: number } {
  const [xMean, yMean] = [xs, ys].map((values) => values.reduce((total, value) => total + value, 0) / values.length);
  let [xx, xy] = [0, 0];
  xs.forEach((x, i) => {
    xx += (x - xMean) ** 2;
    xy += (x - xMean) * (ys[i] - yMean);
  });
  const slope = xx > 0 ? xy / xx : 1;
  return { offset: yMean - slope * xMean, slope };
}

export function dotProduct(a: Float32Array, b: Float32Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}
