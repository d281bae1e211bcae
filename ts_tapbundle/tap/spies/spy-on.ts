import { format } from '../../expect/index.js';
import type { Attempt } from '../attempt.js';
import { callingSession } from '../current-session.js';
import type { Session } from '../session.js';
import { type Callable, createSpy } from './create-spy.js';
import type { Mock, SpyOn } from './types.js';

type Slot = 'value' | 'get' | 'set';

/** One spy on a property. Spies of different lifetimes lie on top of each other. */
interface Layer {
  key: PropertyKey;
  slot: Slot;
  spy: Mock;
  owner: object;
  /** Undefined if the property was inherited. */
  replaced: PropertyDescriptor | undefined;
  isRestored: boolean;
}

const layersByObject = new WeakMap<object, Layer[]>();

/** Puts a spy in place of a method, getter or setter until the test ends or, outside a test, until the file does. */
export const spyOn = ((object: object, key: PropertyKey, accessor?: 'get' | 'set') => {
  const session = callingSession();
  return placeSpy(session, session.currentAttempt(), object, key, accessor);
}) as SpyOn;

export function placeSpy(
  session: Session,
  attempt: Attempt | undefined,
  object: object,
  key: PropertyKey,
  accessor?: 'get' | 'set',
): Mock {
  const refusal = (reason: string): TypeError => new TypeError(`Cannot spy on "${String(key)}": ${reason}`);
  if (Object(object) !== object) throw refusal(`${format(object)} is not an object.`);
  if (accessor !== undefined && accessor !== 'get' && accessor !== 'set') {
    throw refusal(`the third argument must be 'get' or 'set', but is ${format(accessor)}.`);
  }
  const found = findDescriptor(object, key);
  if (!found) throw refusal('the object has no such property.');
  const slot = accessor ?? 'value';
  const base = accessor ? asAccessors(found) : { value: Reflect.get(object, key), writable: true };
  const original: unknown = base[slot];
  if (typeof original !== 'function') {
    throw refusal(accessor ? `it has no ${accessor}ter.` : "it is not a function. To spy on reading it, add 'get'.");
  }

  const owner = attempt?.test ? attempt : session;
  const layers = layersByObject.get(object) ?? [];
  const top = layers.findLast((layer) => layer.key === key && layer.slot === slot);
  if (top?.spy === original && top.owner === owner && !top.isRestored) return top.spy;

  const restore = (): void => {
    layer.isRestored = true;
    peel(object, key, layers);
  };
  const spy = createSpy(original as Callable, String(key), restore);
  const replaced = Object.getOwnPropertyDescriptor(object, key);
  const layer: Layer = { key, slot, spy, owner, replaced, isRestored: false };
  const { enumerable } = found;
  const configurable = replaced?.configurable ?? true;
  if (!Reflect.defineProperty(object, key, { ...base, [slot]: spy, enumerable, configurable })) {
    const isModule = Reflect.get(object, Symbol.toStringTag) === 'Module';
    throw refusal(
      isModule
        ? "an ES module's exports cannot be replaced. Spy on an object that it exports, or pass the function in."
        : 'the property cannot be replaced, as the object is frozen or the property is not configurable.',
    );
  }
  layers.push(layer);
  layersByObject.set(object, layers);
  session.addCleanup(restore, attempt);
  return spy;
}

/** Takes restored spies off from the top, so that the original comes back in whichever order they end. */
function peel(object: object, key: PropertyKey, layers: Layer[]): void {
  for (const layer of layers.filter((candidate) => candidate.key === key).reverse()) {
    if (!layer.isRestored) return;
    layers.splice(layers.indexOf(layer), 1);
    if (layer.replaced) Object.defineProperty(object, key, layer.replaced);
    else Reflect.deleteProperty(object, key);
  }
}

function findDescriptor(object: object | null, key: PropertyKey): PropertyDescriptor | undefined {
  if (object === null) return undefined;
  return Object.getOwnPropertyDescriptor(object, key) ?? findDescriptor(Object.getPrototypeOf(object), key);
}

function asAccessors(descriptor: PropertyDescriptor): PropertyDescriptor {
  if (!('value' in descriptor)) return descriptor;
  let { value } = descriptor;
  return {
    get: () => value,
    set: (next: unknown) => {
      value = next;
    },
  };
}
