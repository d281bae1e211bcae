import { ProtocolEmitter, type TestHost } from '../../ts_tapbundle_protocol/index.js';
import { wallNow } from './clock.js';
import type { Output } from './output.js';

/** Reports to a runner, as things happen. */
export function hostOutput(host: TestHost): Output {
  const emitter = new ProtocolEmitter();
  const event = (eventType: string, data: Record<string, unknown>): string =>
    emitter.emitEvent({ eventType, timestamp: wallNow(), data });
  return {
    options: host.options,
    snapshots: host.snapshots,
    open: () => host.send([emitter.emitProtocolHeader(), emitter.emitTapVersion()]),
    plan: (tests) => host.send([emitter.emitPlan({ start: 1, end: tests.length }), event('file:plan', { tests })]),
    attemptStarted: (testNumber, attempt) => host.send([event('test:started', { testNumber, attempt })]),
    result: (result, errors, snapshots) =>
      host.send([
        ...emitter.emitTest(result),
        ...errors.flatMap((error) => emitter.emitError({ testNumber: result.testNumber, error })),
        ...snapshots.flatMap((snapshot) => emitter.emitSnapshot(snapshot)),
      ]),
    fileError: (error) => host.send(emitter.emitError({ error })),
    note: (text) => host.send(emitter.emitComment(text).split('\n')),
    stop: () => host.send([event('file:stop', {})]),
    finish: () => host.finish(),
  };
}
