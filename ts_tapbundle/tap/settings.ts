import { type ArgumentKind, checkArgument } from './check-argument.js';
import type { Session } from './session.js';

/** Defaults for a whole file. A test's own modifiers win over them. */
export interface TapSettings {
  /** Milliseconds that each test function may take. 0 means no limit, which is the default. */
  timeout?: number;
  retries?: number;
  /** Milliseconds between a failed attempt and the next. */
  retryDelay?: number;
  /** Skip the remaining tests after the first failure. */
  bail?: boolean;
  /** The most parallel tests that run at once. */
  maxConcurrency?: number;
  updateSnapshots?: boolean;
  /** Added to `process.env` until the file ends. Has no effect in a browser. */
  env?: Record<string, string>;
  beforeAll?: () => unknown;
  afterAll?: () => unknown;
  beforeEach?: (testName: string) => unknown;
  afterEach?: (testName: string, passed: boolean) => unknown;
}

const KINDS: Record<keyof TapSettings, ArgumentKind | undefined> = {
  timeout: 'a number of milliseconds, 0 or more',
  retries: 'a whole number, 0 or more',
  retryDelay: 'a number of milliseconds, 0 or more',
  bail: undefined,
  maxConcurrency: 'a whole number, 1 or more',
  updateSnapshots: undefined,
  env: undefined,
  beforeAll: 'a function, and not a generator',
  afterAll: 'a function, and not a generator',
  beforeEach: 'a function, and not a generator',
  afterEach: 'a function, and not a generator',
};

/** Hooks add to those of earlier calls; other values replace theirs. A key that means nothing here gets a note. */
export function applySettings(session: Session, settings: TapSettings): void {
  for (const [key, value] of Object.entries(settings)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(KINDS, key)) {
      session.note(`tap.settings: "${key}" has no effect. The settings are ${Object.keys(KINDS).join(', ')}.`);
      continue;
    }
    const kind = KINDS[key as keyof TapSettings];
    if (kind) checkArgument(`The setting "${key}"`, kind, value);
    Object.assign(session.settings, { [key]: value });
  }
  if (settings.env && globalThis.process?.env) setEnvironment(session, settings.env);

  const { beforeAll, afterAll, beforeEach, afterEach } = settings;
  const { root } = session;
  if (beforeAll) session.addHook('beforeAll', { label: 'beforeAll', run: () => beforeAll() }, root);
  if (afterAll) session.addHook('afterAll', { label: 'afterAll', run: () => afterAll() }, root);
  if (beforeEach) session.addHook('beforeEach', { label: 'beforeEach', run: (_, test) => beforeEach(test.name) }, root);
  if (afterEach) {
    session.addHook('afterEach', { label: 'afterEach', run: (_, test) => afterEach(test.name, test.passed) }, root);
  }
}

function setEnvironment(session: Session, variables: Record<string, string>): void {
  const { env } = process;
  const before = Object.keys(variables).map((name) => [name, env[name]] as const);
  Object.assign(env, variables);
  const restore = (): void => {
    for (const [name, value] of before) {
      if (value === undefined) delete env[name];
      else env[name] = value;
    }
  };
  session.addCleanup(restore, undefined);
}
