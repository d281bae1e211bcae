import { CONFIG_SCHEMA, type Shape } from '../../config-schema.js';
import { sourceError } from './source-error.js';

const PREFIX = 'S3CLI_SERVE_';
const [ACCESS_KEY, SECRET_KEY, CONFIG] = ['ACCESS_KEY', 'SECRET_KEY', 'CONFIG'].map((name) => PREFIX + name);

/** The path of each setting that a variable can hold. */
function pathsIn(shape: Shape): string[][] {
  if (shape.kind === 'section') {
    return Object.entries(shape.fields).flatMap(([name, field]) => pathsIn(field).map((path) => [name, ...path]));
  }
  const isText = shape.kind === 'list' ? shape.of.kind !== 'section' : shape.kind !== 'object';
  return isText ? [[]] : [];
}

/** `limits.maxObjectSize` is S3CLI_SERVE_LIMITS_MAX_OBJECT_SIZE. `server.` is left out: S3CLI_SERVE_PORT. */
function variableOf(path: string[]): string {
  const words = (path[0] === 'server' ? path.slice(1) : path).join('_');
  return PREFIX + words.replace(/[A-Z]/g, '_$&').toUpperCase();
}

/** Each variable that is set, with the unchecked configuration that it stands for. A blank one counts as unset. */
export function readVariables(env: Record<string, string | undefined>): [string, unknown][] {
  const paths = new Map(pathsIn(CONFIG_SCHEMA).map((path) => [variableOf(path), path]));
  const layers: [string, unknown][] = [];
  for (const [name, value] of Object.entries(env)) {
    if (!name.startsWith(PREFIX) || !value?.trim() || [ACCESS_KEY, SECRET_KEY, CONFIG].includes(name)) continue;
    const path = paths.get(name);
    if (!path) {
      const lastWord = name.slice(name.lastIndexOf('_'));
      const alike = [...paths.keys(), ACCESS_KEY, SECRET_KEY].filter((known) => known.includes(lastWord));
      throw sourceError(name, `there is no such setting${alike.length ? `; there is ${alike.join(', ')}` : ''}`);
    }
    layers.push([name, path.reduceRight<unknown>((inner, key) => ({ [key]: inner }), value)]);
  }
  const [accessKeyId, secretAccessKey] = [env[ACCESS_KEY]?.trim(), env[SECRET_KEY]?.trim()];
  if (!accessKeyId !== !secretAccessKey) {
    throw sourceError(accessKeyId ? SECRET_KEY : ACCESS_KEY, 'it is not set; set both keys or neither');
  }
  if (accessKeyId) layers.push([ACCESS_KEY, { auth: { credentials: [{ accessKeyId, secretAccessKey }] } }]);
  return layers;
}
