import type { Project } from '../compile/project.js';
import type { ChildOptions } from './child.js';
import type { Runtime } from './runtime.js';

/** Opens a runtime other than Node and Chromium. */
export function openOtherRuntime(name: 'deno' | 'bun' | 'tap', _options: ChildOptions & { project: Project }): Runtime {
  throw new Error(`Files cannot run on ${name}. Mark them .node, .chromium or .both.`);
}
