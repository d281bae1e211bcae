import type { Provider, ProviderBody, PutOptions, PutResult } from './provider.js';

/** A provider that sends parts knows best what has arrived. For any other, a chunk counts once the next is asked for. */
export async function putWithProgress(
  provider: Provider,
  key: string,
  body: ProviderBody,
  { onProgress, ...options }: PutOptions,
): Promise<PutResult> {
  let reported = -1;
  const report = (bytes: number): void => {
    if (bytes <= reported) return;
    reported = bytes;
    onProgress?.(bytes);
  };
  const result = provider.capabilities.resume
    ? await provider.put(key, body, { ...options, onProgress: report })
    : await provider.put(key, ArrayBuffer.isView(body) ? body : counted(body, report), options);
  report(result.size);
  return result;
}

async function* counted(body: AsyncIterable<Uint8Array>, report: (bytes: number) => void): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  for await (const chunk of body) {
    bytes += chunk.length;
    yield chunk;
    report(bytes);
  }
}
