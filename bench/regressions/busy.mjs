// A noisy neighbour: works and rests for random spans of 20 ms to 2 s, until its parent goes away.
import { setTimeout } from 'node:timers/promises';

const memory = new Float64Array(1 << 21);
const span = () => 20 * 100 ** Math.random();

process.on('disconnect', () => process.exit());
for (;;) {
  const end = performance.now() + span();
  while (performance.now() < end) for (let index = 0; index < memory.length; index += 8) memory[index] += index;
  await setTimeout(span());
}
