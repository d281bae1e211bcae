import type { Project } from '../compile/project.js';
import type { ChildOptions } from './child.js';
import { ProgramRuntime } from './program-runtime.js';
import type { Runtime } from './runtime.js';
import { TapRuntime } from './tap-runtime.js';

/** Opens a runtime other than Node and Chromium. */
export function openOtherRuntime(name: 'deno' | 'bun' | 'tap', options: ChildOptions & { project: Project }): Runtime {
  return name === 'tap' ? new TapRuntime() : new ProgramRuntime(name, options);
}
