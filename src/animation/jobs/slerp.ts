/**
 * sin(t·θ) / sin(θ), given gap = cos(θ) − 1 for θ up to 90°: the factor of one end of a spherical interpolation.
 * It is summed as a power series in `gap`, in which term i is term i − 1 times (t² − i²)·gap / (i·(2i + 1)), to within
 * 1e-7. That is several times faster than `Math.acos` and `Math.sin`, and gives the same bits in every runtime.
 */
export function slerpFactor(t: number, gap: number): number {
  const square = t * t;
  // Up to 32° of rotation, which covers neighbouring keys and most joints of two gaits.
  if (gap > -0.04) {
    return (
      t * (1 + (square - 1) * (1 / 3) * gap * (1 + (square - 4) * 0.1 * gap * (1 + (square - 9) * (1 / 21) * gap)))
    );
  }
  return longSeries(t, gap);
}

function longSeries(t: number, gap: number): number {
  const square = t * t;
  let term = t;
  let sum = t;
  for (let i = 1; term > 3e-8; i++) {
    term *= ((square - i * i) * gap) / (i * (2 * i + 1));
    sum += term;
  }
  return sum;
}
