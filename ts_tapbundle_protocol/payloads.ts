import type { ErrorInfo, ErrorReport, Measurement, Metric, Snapshot, TestEvent, TestMetadata } from './messages.js';

// Each reader takes JSON that anyone may have written, and yields the declared type or undefined.

const MAX_CAUSES = 16;

const METADATA_CHECKS: Record<string, (value: unknown) => boolean> = {
  time: isAmount,
  retry: isAmount,
  file: isString,
  tags: (value) => Array.isArray(value) && value.every(isString),
  metrics: (value) => Array.isArray(value) && value.every(isMetric),
  benchmark: (value) => typeof value === 'boolean',
  measurement: isMeasurement,
};

/** Leaves out a known key whose value has the wrong type. */
export function readMetadata(json: string): TestMetadata | undefined {
  const record = readRecord(json);
  return record && checkMetadata(record);
}

export function checkMetadata(record: Record<string, unknown>): TestMetadata {
  return Object.fromEntries(
    Object.entries(record).filter(
      ([key, value]) => !Object.hasOwn(METADATA_CHECKS, key) || METADATA_CHECKS[key](value),
    ),
  );
}

export function readEvent(json: string): TestEvent | undefined {
  const { eventType, timestamp, data } = readRecord(json) ?? {};
  if (!isString(eventType) || typeof timestamp !== 'number') return undefined;
  return { eventType, timestamp, data: isRecord(data) ? data : {} };
}

export function readSnapshot(json: string): Snapshot | undefined {
  const { name, value } = readRecord(json) ?? {};
  return isString(name) && isString(value) ? { name, value } : undefined;
}

export function readErrorReport(json: string): ErrorReport | undefined {
  const { testNumber, error: unchecked } = readRecord(json) ?? {};
  const error = checkError(unchecked, MAX_CAUSES);
  if (!error) return undefined;
  return isAmount(testNumber) ? { testNumber, error } : { error };
}

function checkError(value: unknown, causesLeft: number): ErrorInfo | undefined {
  if (!isRecord(value) || !isString(value.message)) return undefined;
  const error: ErrorInfo = { message: value.message };
  for (const key of ['name', 'stack', 'expected', 'actual'] as const) {
    const text = value[key];
    if (isString(text)) error[key] = text;
  }
  const cause = causesLeft > 0 && checkError(value.cause, causesLeft - 1);
  if (cause) error.cause = cause;
  return error;
}

function readRecord(json: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(json);
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isString(value: unknown): value is string {
  return typeof value === 'string';
}

function isAmount(value: unknown): value is number {
  return typeof value === 'number' && Number.isFinite(value) && value >= 0;
}

function isMetric(value: unknown): value is Metric {
  if (!isRecord(value)) return false;
  const { name, unit, exact = false, better = 'higher' } = value;
  return isString(name) && Number.isFinite(value.value) && isString(unit) && exact === false && better === 'higher';
}

function isMeasurement(value: unknown): value is Measurement {
  if (!isRecord(value)) return false;
  const { samples, batchSize, reference } = value;
  const isBatchSize = Number.isInteger(batchSize) && (batchSize as number) >= 1;
  return isBatchSize && isAmounts(samples) && samples.length > 0 && isAmounts(reference);
}

function isAmounts(value: unknown): value is number[] {
  return Array.isArray(value) && value.every(isAmount);
}
