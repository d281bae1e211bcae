import type { Provider } from '../../ts/storage/index.js';
import { createProvider } from '../../ts/storage/providers/memory/index.js';

/** The memory provider, with the members that `replace` gives in place of its own. */
export function memoryWith(replace: (sound: Provider) => Partial<Provider> = () => ({})): Provider {
  const sound = createProvider({ provider: 'memory' });
  const methods = ['put', 'get', 'head', 'delete', 'deleteMany', 'list', 'copy', 'close'];
  const bound = Object.fromEntries(methods.map((name) => [name, sound[name].bind(sound)]));
  return { ...bound, capabilities: { ...sound.capabilities, buckets: false }, ...replace(sound) } as Provider;
}

export async function bytesOf(body): Promise<Buffer> {
  const chunks = [];
  for await (const chunk of body instanceof Uint8Array ? [body] : body) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}
