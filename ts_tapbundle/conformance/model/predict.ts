import type { Capabilities, ObjectAttributes, StorageErrorCode } from '../../../ts/storage/index.js';
import { cut, type PlainModel, type Version } from './plain-model.js';
import { below, Expression, sourceOf } from './source-text.js';
import type { Call, Label, ReadCondition, Step, WriteCondition } from './step.js';

/** A step's arguments, and what the model says will come of them. */
export interface Prediction {
  /** Options come last. */
  args: unknown[];
  /** The call must fail with one of these. */
  errors?: StorageErrorCode[];
  /** Else its result must have these members. `text` is the body of a get. */
  members?: Record<string, unknown>;
  /** Brings the model up to date after a success. */
  apply?(written: Pick<Version, 'etag' | 'variable'>): void;
}

export interface Situation {
  model: PlainModel;
  can: Readonly<Capabilities>;
  folder: string;
  /** How many puts came before, which makes each body unlike the others. */
  puts: number;
}

type Predictor<C extends Call> = (step: Step & { call: C }, situation: Situation) => Prediction;

const NO_SUCH_ETAG = '0123456789abcdef0123456789abcdef';

function attributesFor(label: Label | undefined, can: Readonly<Capabilities>): ObjectAttributes {
  if (label === undefined || label === 'none') return {};
  return {
    ...(can.metadata && { metadata: { [label]: 'yes' } }),
    // The one content header that no service fills in by itself.
    ...(can.contentHeaders && { contentDisposition: `inline; filename=${label}` }),
  };
}

function etagOf(version: Version | undefined): Expression | string {
  return version ? new Expression(`${version.variable}.etag`, version.etag) : NO_SUCH_ETAG;
}

function conditionFor(condition: ReadCondition | WriteCondition | undefined, key: string, model: PlainModel): object {
  const [own, other] = [etagOf(model.objects.get(key)), etagOf(model.outdated(key))];
  const options = {
    match: { ifMatch: own },
    stale: { ifMatch: other },
    unchanged: { ifNoneMatch: own },
    changed: { ifNoneMatch: other },
    free: { ifNoneMatch: '*' },
  };
  return condition ? options[condition] : {};
}

function allowsWrite(condition: WriteCondition | undefined, isTaken: boolean): boolean {
  return condition === undefined || { match: isTaken, stale: false, free: !isTaken }[condition];
}

const read: Predictor<'get' | 'head'> = (step, { model, can, folder }) => {
  const { key, condition } = step;
  const range = step.call === 'get' ? step.range : undefined;
  const args = [below(folder, key), { range, ...conditionFor(condition, key, model) }];
  const version = model.objects.get(key);
  if (!version) return { args, errors: ['NotFound'] };
  const text = range ? cut(version.text, range) : version.text;
  const errors: StorageErrorCode[] = [];
  if (condition === 'stale') errors.push('PreconditionFailed');
  if (condition === 'unchanged') errors.push('NotModified');
  if (range && text === '') errors.push('InvalidRange');
  if (errors.length > 0) return { args, errors };
  const { metadata = {}, contentDisposition } = version.attributes;
  const members = {
    ...(step.call === 'get' && { text }),
    size: version.text.length,
    etag: etagOf(version),
    ...(can.metadata && { metadata }),
    ...(can.contentHeaders && { contentDisposition }),
  };
  return { args, members };
};

const transfer: Predictor<'copy' | 'move'> = ({ call, key, to, label, condition }, { model, can, folder }) => {
  const replace = label && attributesFor(label, can);
  const args = [below(folder, key), below(folder, to), { replace, ...conditionFor(condition, to, model) }];
  const source = model.objects.get(key);
  const errors: StorageErrorCode[] = [];
  if (!source) errors.push('NotFound');
  if (!allowsWrite(condition, model.objects.has(to))) errors.push('PreconditionFailed');
  if (!source || errors.length > 0) return { args, errors };
  return {
    args,
    members: { size: source.text.length },
    apply(written) {
      if (call === 'move') model.objects.delete(key);
      model.write(to, { text: source.text, attributes: replace ?? source.attributes, ...written });
    },
  };
};

const PREDICTORS: { [C in Call]: Predictor<C> } = {
  put({ key, body, streamed, label, condition }, { model, can, folder, puts }) {
    const short = `v${String(puts + 1).padStart(2, '0')}`;
    const text = body ? { empty: '', long: `${short}-abcdefgh` }[body] : short;
    const attributes = attributesFor(label, can);
    const sent = streamed ? new Expression(`new Blob([${sourceOf(text)}]).stream()`, new Blob([text]).stream()) : text;
    const args = [below(folder, key), sent, { ...attributes, ...conditionFor(condition, key, model) }];
    if (!allowsWrite(condition, model.objects.has(key))) return { args, errors: ['PreconditionFailed'] };
    return {
      args,
      members: { size: text.length },
      apply: (written) => model.write(key, { text, attributes, ...written }),
    };
  },
  get: read,
  head: read,
  exists: ({ key }, { model, folder }) => ({ args: [below(folder, key)], members: { value: model.objects.has(key) } }),
  delete: ({ key }, { model, folder }) => ({ args: [below(folder, key)], apply: () => model.objects.delete(key) }),
  deleteMany: ({ keys }, { model, folder }) => ({
    args: [keys.map((key) => below(folder, key))],
    members: { failed: [] },
    apply() {
      for (const key of keys) model.objects.delete(key);
    },
  }),
  copy: transfer,
  move: transfer,
  list({ prefix = '', delimiter, limit, startAfter }, { model, folder }) {
    const { keys, prefixes } = model.list({ prefix, delimiter, startAfter });
    const versions = keys.map((key) => model.objects.get(key));
    return {
      args: [{ prefix: below(folder, prefix), delimiter, limit, startAfter: startAfter && below(folder, startAfter) }],
      members: {
        keys: keys.map((key) => below(folder, key)),
        prefixes: prefixes.map((each) => below(folder, each)),
        sizes: versions.map((version) => version?.text.length),
        etags: versions.map(etagOf),
        overfullPages: 0,
      },
    };
  },
};

export function predict(step: Step, situation: Situation): Prediction {
  return (PREDICTORS[step.call] as Predictor<Call>)(step, situation);
}
