import { CONFIG_SCHEMA, type Shape } from './config-schema.js';

/** A setting that cannot be used. It never quotes the value, which may be a secret. */
export class ConfigError extends TypeError {
  readonly code = 'InvalidConfig';
  /** Such as `auth.credentials[0].accessKeyId`; empty for the whole configuration. */
  readonly setting: string;
  readonly problem: string;

  constructor(setting: string, problem: string, options?: ErrorOptions) {
    super(`Cannot start the S3 server: ${setting || 'the configuration'} ${problem}.`, options);
    this.setting = setting;
    this.problem = problem;
  }
}

/** Throws a ConfigError for the first setting that is unknown or of the wrong kind. */
export function checkConfig(value: unknown, shape: Shape = CONFIG_SCHEMA, path = ''): void {
  const problem = findProblem(value, shape);
  if (problem) throw new ConfigError(path, problem);
  if (shape.kind === 'list') {
    for (const [index, entry] of (value as unknown[]).entries()) checkConfig(entry, shape.of, `${path}[${index}]`);
  }
  if (shape.kind !== 'section') return;
  // The AWS SDK adds a `$source` to any credentials object that it is given, and users give the same one to us.
  const given = Object.entries(value as object).filter(([name, entry]) => entry !== undefined && name[0] !== '$');
  for (const [name, entry] of given) {
    const at = path ? `${path}.${name}` : name;
    if (!Object.hasOwn(shape.fields, name)) {
      const names = Object.keys(shape.fields).filter((field) => shape.fields[field].kind !== 'replaced');
      throw new ConfigError(at, `is not a setting; choose from ${names.join(', ')}`);
    }
    checkConfig(entry, shape.fields[name], at);
  }
  const missing = shape.required?.find((name) => !given.some(([present]) => present === name));
  if (missing) throw new ConfigError(`${path}.${missing}`, 'is missing');
}

function findProblem(value: unknown, shape: Shape): string | false {
  const fields = value as Record<string, unknown> | null;
  switch (shape.kind) {
    case 'flag':
      return typeof value !== 'boolean' && 'must be true or false';
    case 'text':
    case 'path':
      return (typeof value !== 'string' || value === '') && 'must be a string that is not empty';
    case 'number': {
      const { min, max, fractions } = shape;
      const fits = (fractions ? Number.isFinite : Number.isInteger)(value) && Number(value) >= min;
      return !(fits && Number(value) <= max) && `must be a ${fractions ? '' : 'whole '}number from ${min} to ${max}`;
    }
    case 'choice':
      return !shape.of.includes(value as string) && `must be one of ${shape.of.join(', ')}`;
    case 'list':
      return !Array.isArray(value) && 'must be a list';
    case 'section':
      return (typeof value !== 'object' || value === null || Array.isArray(value)) && 'must be an object';
    case 'object':
      return typeof fields?.[shape.method] !== 'function' && `must be an object with a ${shape.method}() method`;
    case 'replaced':
      return `is replaced by ${shape.by}`;
  }
}
