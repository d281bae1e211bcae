// Only compiled, by types.test.ts.
import { type Assertion, expect, expectAsync, fn, type Mock, spyOn } from '../../../ts_tapbundle/index.js';

declare module '../../../ts_tapbundle/index.js' {
  interface Matchers<R> {
    toBeOdd(): R;
  }
  interface Expect {
    toBeOdd(): unknown;
  }
}

expect.extend({ toBeOdd: (received: number) => ({ pass: received % 2 === 1 }) });

export const immediate: Assertion[] = [
  expect(2).not.toBeOdd(),
  expect([1]).toEqual([expect.toBeOdd(), expect.any(BigInt)]),
  expect('a').string.customAssertion((text) => text.length > 0),
  expect({ a: 1 })
    .property('a')
    .toSatisfy((a: number) => a > 0),
  expect(JSON.parse('1')).toEqual(1),
  expect(() => expect.unreachable()).toThrow(TypeError),
];

export const waiting: Promise<void>[] = [
  expect(Promise.resolve(1)).resolves.toSatisfy((n) => n > 0),
  expect(Promise.resolve(1)).toBeOdd(),
  expect(async () => {}).not.toThrow(),
  expectAsync(Promise.resolve('a')).toSatisfy((text) => text.length > 0),
];

const service = { size: 1, load: async (id: number) => `${id}`, Map };
export const callback: (text: string) => number = fn();
export const load: Mock<typeof service.load> = spyOn(service, 'load').mockResolvedValue('a');
export const id: number = load.mock.calls[0][0];
export const size: number = spyOn(service, 'size', 'get').mockReturnValue(2)();
export const map: Map<string, number> = new (spyOn(service, 'Map'))<string, number>();
export const ofSpies: Assertion[] = [expect(load).toHaveBeenCalledWith(1), expect.soft(fn()).toHaveBeenCalled()];
export const polled: Promise<void> = expect.poll(() => service.load(1)).toSatisfy((text) => text.length > 0);
export const wrongResult: number extends Parameters<typeof load.mockResolvedValue>[0] ? never : 'refused' = 'refused';

export function generic<T>(value: T): void {
  expect(value).not.toBeNull();
}

export const misspelt: 'toEqaul' extends keyof Assertion ? never : 'refused' = 'refused';
