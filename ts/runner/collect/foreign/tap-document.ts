import type { Plan } from '../../../../ts_tapbundle_protocol/index.js';

const MAX_PROBLEMS = 10;
const IDS_PER_WORD = 30;

/** The plan and the test numbers of one stream or one subtest, and what is wrong with them. */
export class TapDocument {
  plan?: Plan;
  count = 0;
  /** Set by `pragma +strict`. A subtest starts with its parent's setting. */
  strict: boolean;
  /** The name from a `# Subtest:` comment, for the subtest or test that comes next. */
  announced?: string;
  /** Whether that comment was indented. It may then name either the subtest that it opens or the first one inside it. */
  announcedInside = false;
  /** Whether a result, or a failure, has been reported from inside it at any depth. */
  hasResults = false;
  hasFailures = false;
  /** The reason of the failing TODO or SKIP line that closed it, which excuses the failures inside. */
  excuse?: string;
  private readonly problems = new Set<string>();
  /** One bit for each number seen. */
  private readonly seen = new Map<number, number>();
  private lastId?: number;
  private lowestId = Number.POSITIVE_INFINITY;
  private highestId = Number.NEGATIVE_INFINITY;
  private planCameLate = false;

  constructor(
    readonly parent?: TapDocument,
    public name?: string,
  ) {
    this.strict = parent?.strict ?? false;
  }

  /** This document, then those around it. */
  *outwards(): Generator<TapDocument> {
    for (let document: TapDocument | undefined = this; document; document = document.parent) yield document;
  }

  addProblem(message: string): void {
    if (this.problems.size < MAX_PROBLEMS) this.problems.add(message);
  }

  addPlan(plan: Plan): void {
    if (this.plan) {
      this.addProblem(`There is a second plan, ${plan.start}..${plan.end}. A TAP stream has exactly one.`);
      return;
    }
    this.plan = plan;
    this.planCameLate = this.count > 0;
  }

  /** Returns the test's number. One that has none follows the test before it. */
  addTest(given: number | undefined): number {
    const id = given ?? (this.lastId === undefined ? (this.plan?.start ?? 1) : this.lastId + 1);
    this.count++;
    this.lastId = id;
    this.lowestId = Math.min(this.lowestId, id);
    this.highestId = Math.max(this.highestId, id);
    const [word, bit] = [Math.floor(id / IDS_PER_WORD), 1 << (id % IDS_PER_WORD)];
    const bits = this.seen.get(word) ?? 0;
    if (bits & bit) this.addProblem(`Test number ${id} is used more than once.`);
    this.seen.set(word, bits | bit);
    if (this.planCameLate) this.addProblem('The plan is in the middle of the tests. It must come first or last.');
    return id;
  }

  /** Everything that is wrong, now that no more will come. */
  close(): string[] {
    if (!this.plan) return [...this.problems, 'The TAP has no plan (a line such as 1..3), so it may be cut short.'];
    const { start, end } = this.plan;
    const planned = end - start + 1;
    if (planned < 0) this.addProblem(`The plan ${start}..${end} ends before it starts.`);
    else if (planned !== this.count) {
      this.addProblem(`The plan was for ${planned} test${planned === 1 ? '' : 's'}, but ${this.count} reported.`);
    } else if (this.lowestId < start || this.highestId > end) {
      const id = this.lowestId < start ? this.lowestId : this.highestId;
      this.addProblem(`Test number ${id} is outside the plan ${start}..${end}.`);
    }
    return [...this.problems];
  }
}
