import { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installPeers } from '../peers.mjs';

process.env.AWS_EC2_METADATA_DISABLED = 'true';
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
// The published write stream adds a listener with every chunk, and the warnings would bury the figures.
EventEmitter.defaultMaxListeners = 0;

export const SIDES = ['ours', 'published'];

/** The module of a library, which is `bucket` or `fs`. */
export function urlOf(side, library) {
  if (side === 'ours') return new URL(`../../dist/${library}.js`, import.meta.url).href;
  const folder = installPeers('libraries', { '@push.rocks/smartbucket': '4.6.0', '@push.rocks/smartfs': '1.5.0' });
  return pathToFileURL(createRequire(join(folder, 'package.json')).resolve(`@push.rocks/smart${library}`)).href;
}

/** The published SmartBucket logs most calls. It is not charged for that. */
export async function quietly(work) {
  const { log } = console;
  console.log = () => {};
  try {
    return await work();
  } finally {
    console.log = log;
  }
}

export async function sizeOf(chunks, onChunk) {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    onChunk?.();
  }
  return size;
}

export async function countOf(items) {
  let count = 0;
  for await (const _ of items) count++;
  return count;
}
