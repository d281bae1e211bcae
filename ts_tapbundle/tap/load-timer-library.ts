type Library = typeof import('@sinonjs/fake-timers');

let library: Library | undefined;

/**
 * Loads @sinonjs/fake-timers. A browser gets it as text: the library requires Node's `util`, which would fail the bundle
 * of every test file, and a file that never fakes time does not have to parse it as code.
 */
export async function loadTimerLibrary(): Promise<Library> {
  const nodeModule = globalThis.process?.getBuiltinModule?.('node:module');
  if (nodeModule) return nodeModule.createRequire(import.meta.url)('@sinonjs/fake-timers');
  const { default: source } = await import('@sinonjs/fake-timers', { with: { type: 'text' } });
  library ??= evaluate(String(source));
  return library;
}

function evaluate(source: string): Library {
  const exports = {};
  const provide = (name: string): unknown => (name === '@sinonjs/commons' ? { global: globalThis } : undefined);
  new Function('exports', 'require', 'module', source)(exports, provide, { exports });
  return exports as Library;
}
