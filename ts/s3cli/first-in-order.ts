/** Keeps the first `count` items by `compare` out of any number, and never holds more than twice that many. */
export class FirstInOrder<Item> {
  /** How many items were offered. */
  total = 0;
  readonly #kept: Item[] = [];

  constructor(
    private readonly count: number,
    private readonly compare: (a: Item, b: Item) => number,
  ) {}

  add(item: Item): void {
    this.total++;
    if (this.#kept.push(item) >= 2 * this.count) this.items();
  }

  items(): Item[] {
    this.#kept.sort(this.compare).splice(this.count);
    return this.#kept;
  }
}
