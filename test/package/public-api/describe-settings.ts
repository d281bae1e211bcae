import { keyOf } from '../../../ts/runner/cli/flags.js';
import { SETTINGS } from '../../../ts/runner/cli/read-defaults.js';
import { FIELDS } from '../../../ts/s3cli/config/fields.js';
import { CONFIG_SCHEMA, type Shape } from '../../../ts/server/config-schema.js';
import { type Entry, entry, sorted } from './outline.js';

function describeShape(label: string, shape: Shape, isRequired = false): Entry {
  const described = (words: string, children?: Entry[]): Entry =>
    entry(`${label} ${words}${isRequired ? ', required' : ''}`, children);
  switch (shape.kind) {
    case 'list':
      return describeShape(`${label} list of`, shape.of, isRequired);
    case 'number':
      return described(`${shape.unit ?? (shape.fractions ? 'number' : 'integer')} from ${shape.min} to ${shape.max}`);
    case 'object':
      return described(`object with ${shape.method}()`);
    case 'choice':
      return described('choice', sorted(shape.of.map((choice) => entry(choice))));
    case 'section': {
      const fields = Object.entries(shape.fields).filter(([, field]) => field.kind !== 'replaced');
      const children = fields.map(([name, field]) => describeShape(`${name}:`, field, shape.required?.includes(name)));
      return described('section', sorted(children));
    }
    default:
      return described(shape.kind);
  }
}

export function describeSettings(): Entry[] {
  const flags = SETTINGS.filter(({ flagOnly }) => !flagOnly);
  return [
    entry('package.json#tstest', sorted(flags.map((flag) => entry(`${keyOf(flag)}: ${flag.type}`)))),
    entry(
      '~/.s3cli/config.toml',
      sorted(Object.values(FIELDS).map(({ section, key, kind }) => entry(`${section}.${key}: ${kind}`))),
    ),
    describeShape('ISmartStorageConfig:', CONFIG_SCHEMA),
  ];
}
