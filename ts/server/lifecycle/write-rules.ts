import { element, field, xmlDocument } from '../protocol/index.js';
import { tagElements } from '../tagging/index.js';
import type { Filter, Rule, Timing, Transition } from './rules.js';

function filterElement({ form, prefix, tags, largerThan, smallerThan }: Filter): string {
  const conditions =
    field('Prefix', prefix) +
    tagElements(tags) +
    field('ObjectSizeGreaterThan', largerThan) +
    field('ObjectSizeLessThan', smallerThan);
  if (form === 'Prefix') return conditions;
  return element('Filter', form === 'And' ? element('And', conditions) : conditions);
}

function actionElement(name: string, action: (Timing & Partial<Transition>) | undefined): string {
  if (!action) return '';
  return element(
    name,
    field(name.startsWith('Noncurrent') ? 'NoncurrentDays' : 'Days', action.days),
    field('Date', action.date === undefined ? undefined : new Date(action.date).toISOString()),
    field('NewerNoncurrentVersions', action.keep),
    field('StorageClass', action.storageClass),
  );
}

function ruleElement(rule: Rule): string {
  const { expiredMarkers, abortDays } = rule;
  return element(
    'Rule',
    field('ID', rule.id),
    filterElement(rule.filter),
    field('Status', rule.enabled ? 'Enabled' : 'Disabled'),
    ...rule.transitions.map((action) => actionElement('Transition', action)),
    actionElement('Expiration', rule.expiration),
    expiredMarkers === undefined ? '' : element('Expiration', field('ExpiredObjectDeleteMarker', expiredMarkers)),
    ...rule.noncurrentTransitions.map((action) => actionElement('NoncurrentVersionTransition', action)),
    actionElement('NoncurrentVersionExpiration', rule.noncurrentExpiration),
    abortDays ? element('AbortIncompleteMultipartUpload', field('DaysAfterInitiation', abortDays)) : '',
  );
}

export function writeRules(rules: Rule[]): string {
  return xmlDocument('LifecycleConfiguration', ...rules.map(ruleElement));
}
