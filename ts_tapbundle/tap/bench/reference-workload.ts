// Records are compared by how long this takes, so a change to the work needs a new version of the run record.
const TABLE_SIZE = 32_768;
const STEPS = 2000;
const ROUNDS = 250;
const WARM_UP_RUNS = 3;
const { imul } = Math;

let table: Int32Array | undefined;
let names: Map<number, string>;

/**
 * Times a fixed piece of work that mixes what ordinary code does: arithmetic, loads and stores beyond the first cache,
 * branches that cannot be predicted, and look-ups. It lasts about as long as a scheduler's time slice, since shorter work
 * would mostly slip between a rival's turns. It allocates nothing, so a benchmark's garbage cannot pass for a slow machine.
 */
export function timeReferenceWorkload(now: () => number): number {
  if (!table) {
    table = Int32Array.from({ length: TABLE_SIZE }, (_, index) => imul(index + 1, 0x9e3779b1));
    names = new Map(Array.from({ length: 256 }, (_, index) => [index, `object-${index}`]));
    for (let run = 0; run < WARM_UP_RUNS; run++) work(table);
  }
  const start = now();
  work(table);
  return now() - start;
}

function work(cells: Int32Array): void {
  for (let round = 1; round <= ROUNDS; round++) mix(cells, round);
}

/** The path depends on the seed alone, so every run does the same work. */
function mix(cells: Int32Array, seed: number): void {
  let state = imul(seed, 0x85ebca6b);
  let sum = 0;
  for (let step = 0; step < STEPS; step++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    const index = state & (TABLE_SIZE - 1);
    if ((state & 0x30000) === 0) sum = (sum + (names.get(index & 255) as string).charCodeAt(7)) | 0;
    else sum = (imul(sum, 31) + cells[index]) | 0;
    cells[index ^ 1] = sum;
  }
}
