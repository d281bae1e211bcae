/** The value that Student's t exceeds with probability `tail`, at most a half. `degrees` is at least 1 and need not be whole. */
export function studentT(tail: number, degrees: number): number {
  // With t = √degrees / tan(angle), the density is proportional to sin(angle)^(degrees - 1), from 0 to a right angle.
  const density = (angle: number): number => Math.sin(angle) ** (degrees - 1);
  const steps = 2 * Math.ceil(16 * Math.sqrt(degrees));
  let angle = Math.PI / 2;
  const wanted = 2 * tail * areaUpTo(angle, density, steps);
  // The area is convex, so Newton's method comes down to the answer without overshooting.
  for (let move = Infinity; move > angle * 1e-7; angle -= move) {
    move = (areaUpTo(angle, density, steps) - wanted) / density(angle);
  }
  return Math.sqrt(degrees) / Math.tan(angle);
}

/** Simpson's rule, over the square root of the angle, which smooths the cusp that fractional powers have at 0. */
function areaUpTo(angle: number, density: (angle: number) => number, steps: number): number {
  const step = Math.sqrt(angle) / steps;
  let area = 0;
  for (let index = 1; index <= steps; index++) {
    const root = index * step;
    const weight = index === steps ? 1 : index % 2 === 1 ? 4 : 2;
    area += weight * 2 * root * density(root * root);
  }
  return (area * step) / 3;
}
