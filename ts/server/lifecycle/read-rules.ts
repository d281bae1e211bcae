// The shape of a lifecycle configuration. check-rule.ts has what must hold between the parts of a rule.
import { randomUUID } from 'node:crypto';
import { invalidArgument, S3Error, type XmlElement } from '../protocol/index.js';
import { DAY, STORAGE_CLASSES } from '../storage-class/index.js';
import { checkTags, tagsInElement } from '../tagging/index.js';
import { checkRule } from './check-rule.js';
import type { Filter, Rule, Timing, Transition } from './rules.js';

const MAX_RULES = 1000;
const MAX_INTEGER = 2 ** 31 - 1;
const CONDITIONS = ['Prefix', 'Tag', 'ObjectSizeGreaterThan', 'ObjectSizeLessThan'];
const TARGETS = STORAGE_CLASSES.filter((name) => name !== 'STANDARD' && name !== 'REDUCED_REDUNDANCY');

/** The children that each element may have. A misspelt condition that was ignored would expire the whole bucket. */
const CHILDREN = new Map(
  Object.entries({
    LifecycleConfiguration: ['Rule'],
    Rule: [
      'ID',
      'Status',
      'Prefix',
      'Filter',
      'Expiration',
      'Transition',
      'NoncurrentVersionExpiration',
      'NoncurrentVersionTransition',
      'AbortIncompleteMultipartUpload',
    ],
    Filter: [...CONDITIONS, 'And'],
    And: CONDITIONS,
    Tag: ['Key', 'Value'],
    Expiration: ['Days', 'Date', 'ExpiredObjectDeleteMarker'],
    Transition: ['Days', 'Date', 'StorageClass'],
    NoncurrentVersionExpiration: ['NoncurrentDays', 'NewerNoncurrentVersions'],
    NoncurrentVersionTransition: ['NoncurrentDays', 'NewerNoncurrentVersions', 'StorageClass'],
    AbortIncompleteMultipartUpload: ['DaysAfterInitiation'],
  }),
);
const REPEATABLE = ['Rule', 'Transition', 'NoncurrentVersionTransition', 'Tag'];

function malformed(reason: string): never {
  throw new S3Error('MalformedXML', `The lifecycle configuration cannot be used: ${reason}.`);
}

function checkShape({ name, children, text }: XmlElement): void {
  const allowed = CHILDREN.get(name);
  if (allowed && text.trim()) malformed(`${name} must hold elements, not text`);
  const seen = new Set<string>();
  for (const child of children) {
    if (!allowed?.includes(child.name)) malformed(`${name} cannot hold ${child.name}`);
    if (seen.has(child.name) && !REPEATABLE.includes(child.name)) malformed(`${name} has more than one ${child.name}`);
    seen.add(child.name);
    checkShape(child);
  }
}

function choice<T extends string>(parent: XmlElement, name: string, allowed: readonly T[]): T {
  const text = parent.requiredText(name).trim();
  return allowed.find((one) => one === text) ?? malformed(`${name} must be one of ${allowed.join(', ')}`);
}

function integer(parent: XmlElement, name: string, min: number, max = MAX_INTEGER): number | undefined {
  const text = parent.textOf(name)?.trim();
  if (text === undefined) return undefined;
  if (!/^[+-]?\d{1,19}$/.test(text)) malformed(`${name} must be a whole number`);
  const value = Number(text);
  if (value < min || value > max) throw invalidArgument(name, text, `from ${min} to ${max} in ${parent.name}`);
  return value;
}

function requiredInteger(parent: XmlElement, name: string, min: number): number {
  return integer(parent, name, min) ?? malformed(`${parent.name} has no ${name}`);
}

function midnight(text: string): number {
  const match = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d:\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?$/.exec(text);
  const time = match ? Date.parse(match[1] + (match[2] ?? 'T00:00:00') + (match[3] ?? 'Z')) : Number.NaN;
  // Date.parse takes 30 February for a day in March.
  if (!match || Number.isNaN(time) || !new Date(match[1]).toISOString().startsWith(match[1])) {
    malformed('Date must be a date in ISO 8601, like 2030-01-31T00:00:00Z');
  }
  if (time % DAY !== 0) throw invalidArgument('Date', text, 'at midnight UTC');
  return time;
}

function readTiming(action: XmlElement, minDays: number): Timing {
  if (action.name.startsWith('Noncurrent')) {
    const days = requiredInteger(action, 'NoncurrentDays', minDays);
    return { days, keep: integer(action, 'NewerNoncurrentVersions', 1, 100) };
  }
  const date = action.textOf('Date');
  if (date === undefined) return { days: requiredInteger(action, 'Days', minDays) };
  if (action.child('Days')) malformed(`${action.name} has both Days and Date`);
  return { date: midnight(date.trim()) };
}

function readTransition(action: XmlElement): Transition {
  return { ...readTiming(action, 0), storageClass: choice(action, 'StorageClass', TARGETS) };
}

function readFilter(rule: XmlElement): Filter {
  const filter = rule.child('Filter');
  const prefix = rule.textOf('Prefix');
  if (!filter === (prefix === undefined)) malformed('a Rule needs either a Filter, which may be empty, or a Prefix');
  if (!filter) return { form: 'Prefix', prefix, tags: [] };
  if (filter.children.length > 1) malformed('a Filter holds one condition; put several inside And');
  const conditions = filter.child('And') ?? filter;
  if (conditions !== filter && conditions.children.length === 0) malformed('And holds no condition');
  const tags = tagsInElement(conditions);
  if (new Set(tags.map(([key]) => key)).size < tags.length) {
    throw new S3Error('InvalidRequest', 'A lifecycle filter may name each tag key only once.');
  }
  checkTags(tags, 'object');
  return {
    form: conditions === filter ? 'Filter' : 'And',
    prefix: conditions.textOf('Prefix'),
    tags,
    largerThan: integer(conditions, 'ObjectSizeGreaterThan', 0, Number.MAX_SAFE_INTEGER),
    smallerThan: integer(conditions, 'ObjectSizeLessThan', 1, Number.MAX_SAFE_INTEGER),
  };
}

function readExpiration(action: XmlElement | undefined): Pick<Rule, 'expiration' | 'expiredMarkers'> {
  if (!action) return {};
  if (!action.child('ExpiredObjectDeleteMarker')) return { expiration: readTiming(action, 1) };
  if (action.children.length > 1) malformed('ExpiredObjectDeleteMarker cannot go with Days or Date');
  return { expiredMarkers: choice(action, 'ExpiredObjectDeleteMarker', ['true', 'false']) === 'true' };
}

function readRule(element: XmlElement): Rule {
  const noncurrent = element.child('NoncurrentVersionExpiration');
  const abort = element.child('AbortIncompleteMultipartUpload');
  const id = element.textOf('ID') || randomUUID();
  if (id.length > 255) throw invalidArgument('ID', id.slice(0, 256), 'at most 255 characters long');
  const rule: Rule = {
    id,
    enabled: choice(element, 'Status', ['Enabled', 'Disabled']) === 'Enabled',
    filter: readFilter(element),
    ...readExpiration(element.child('Expiration')),
    transitions: element.all('Transition').map(readTransition),
    noncurrentExpiration: noncurrent && readTiming(noncurrent, 1),
    noncurrentTransitions: element.all('NoncurrentVersionTransition').map(readTransition),
    abortDays: abort && requiredInteger(abort, 'DaysAfterInitiation', 1),
  };
  checkRule(rule);
  return rule;
}

/** Reads a LifecycleConfiguration. Throws MalformedXML, InvalidArgument, InvalidRequest or InvalidTag. */
export function readRules(document: XmlElement): Rule[] {
  checkShape(document);
  const count = document.children.length;
  if (count < 1 || count > MAX_RULES) malformed(`it must have 1 to ${MAX_RULES} rules, and has ${count}`);
  const rules = document.children.map(readRule);
  const ids = new Set<string>();
  for (const { id } of rules) {
    if (ids.has(id)) throw invalidArgument('ID', id, 'different for each rule');
    ids.add(id);
  }
  if (new Set(rules.map(({ filter }) => filter.form === 'Prefix')).size > 1) {
    throw new S3Error('InvalidRequest', 'Rules with a Filter cannot go with rules that have a Prefix outside one.');
  }
  return rules;
}
