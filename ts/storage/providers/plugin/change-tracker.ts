/** Tells a race with one of our own calls from a plugin's fault, without making any call wait for another. */
export class ChangeTracker {
  readonly #underWay = new Set<{ key: string }>();
  readonly #watchers = new Set<Set<string>>();

  async change<T>(key: string, work: () => Promise<T>): Promise<T> {
    const change = { key };
    this.#underWay.add(change);
    for (const changed of this.#watchers) changed.add(key);
    try {
      return await work();
    } finally {
      this.#underWay.delete(change);
    }
  }

  /** `changed` grows to hold every key whose change overlaps the work. */
  async watch<T>(work: (changed: ReadonlySet<string>) => Promise<T>): Promise<T> {
    const changed = new Set([...this.#underWay].map(({ key }) => key));
    this.#watchers.add(changed);
    try {
      return await work(changed);
    } finally {
      this.#watchers.delete(changed);
    }
  }
}
