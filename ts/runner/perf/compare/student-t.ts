const STEPS = 200;

/** The value that Student's t exceeds with probability `tail`, at most a half. `degrees` is at least 1 and need not be whole. */
export function studentT(tail: number, degrees: number): number {
  // With t = √degrees / tan(angle), the density is proportional to sin(angle)^(degrees - 1), from 0 to a right angle.
  const wanted = 2 * tail * areaUpTo(Math.PI / 2, degrees);
  let [low, high] = [0, Math.PI / 2];
  for (let round = 0; round < 50; round++) {
    const middle = (low + high) / 2;
    if (areaUpTo(middle, degrees) < wanted) low = middle;
    else high = middle;
  }
  return Math.sqrt(degrees) / Math.tan(high);
}

/** Simpson's rule, over the square root of the angle, which smooths the cusp that fractional powers have at 0. */
function areaUpTo(angle: number, degrees: number): number {
  const step = Math.sqrt(angle) / STEPS;
  let area = 0;
  for (let index = 1; index <= STEPS; index++) {
    const root = index * step;
    const weight = index === STEPS ? 1 : index % 2 === 1 ? 4 : 2;
    area += weight * 2 * root * Math.sin(root * root) ** (degrees - 1);
  }
  return (area * step) / 3;
}
