import { element, field, S3Error, type XmlElement, xmlDocument } from '../protocol/index.js';

/** Origins and request headers may each hold one `*`. */
export interface CorsRule {
  id?: string;
  allowedOrigins: string[];
  allowedMethods: string[];
  allowedHeaders: string[];
  exposedHeaders: string[];
  /** Seconds. */
  maxAge?: number;
}

declare module '../store/records.js' {
  interface BucketRecord {
    cors?: CorsRule[];
  }
}

const MAX_RULES = 100;
const METHODS = ['GET', 'PUT', 'POST', 'DELETE', 'HEAD'];
const ELEMENTS = ['ID', 'AllowedOrigin', 'AllowedMethod', 'AllowedHeader', 'ExposeHeader', 'MaxAgeSeconds'];

const atMostOneWildcard = (value: string): boolean => value.indexOf('*') === value.lastIndexOf('*');

function malformed(reason: string): never {
  throw new S3Error('MalformedXML', `The CORS configuration cannot be used: ${reason}.`);
}

function readRule(rule: XmlElement): CorsRule {
  if (rule.name !== 'CORSRule') malformed(`${rule.name} is not a CORSRule`);
  const stray = rule.children.find(({ name }) => !ELEMENTS.includes(name));
  if (stray) malformed(`a rule has ${stray.name}; choose from ${ELEMENTS.join(', ')}`);
  const list = (name: string, fits: (value: string) => boolean, expected: string): string[] =>
    rule.all(name).map(({ text }) => {
      if (fits(text.trim())) return text.trim();
      throw new S3Error('InvalidRequest', `${name} ${JSON.stringify(text)} must ${expected}.`);
    });
  const id = rule.textOf('ID');
  if (id && id.length > 255) malformed('an ID has more than 255 characters');
  const maxAge = rule.textOf('MaxAgeSeconds')?.trim();
  if (maxAge !== undefined && !/^-?\d{1,10}$/.test(maxAge)) malformed('MaxAgeSeconds is not a whole number');
  if (!rule.child('AllowedOrigin') || !rule.child('AllowedMethod')) {
    malformed('every rule needs an AllowedOrigin and an AllowedMethod');
  }
  return {
    id,
    allowedOrigins: list('AllowedOrigin', atMostOneWildcard, 'have at most one wildcard'),
    allowedMethods: list('AllowedMethod', (method) => METHODS.includes(method), `be one of ${METHODS.join(', ')}`),
    allowedHeaders: list('AllowedHeader', atMostOneWildcard, 'have at most one wildcard'),
    exposedHeaders: list('ExposeHeader', (name) => /^[ -)+-~]*$/.test(name), "be a header's name, with no wildcard"),
    maxAge: maxAge === undefined ? undefined : Number(maxAge),
  };
}

export function readCorsRules({ children }: XmlElement): CorsRule[] {
  if (children.length === 0 || children.length > MAX_RULES) malformed(`it must have from 1 to ${MAX_RULES} rules`);
  return children.map(readRule);
}

export function writeCorsRules(rules: CorsRule[]): string {
  const each = (name: string, values: string[]): string => values.map((value) => field(name, value)).join('');
  const elements = rules.map((rule) =>
    element(
      'CORSRule',
      field('ID', rule.id),
      each('AllowedOrigin', rule.allowedOrigins),
      each('AllowedMethod', rule.allowedMethods),
      field('MaxAgeSeconds', rule.maxAge),
      each('ExposeHeader', rule.exposedHeaders),
      each('AllowedHeader', rule.allowedHeaders),
    ),
  );
  return xmlDocument('CORSConfiguration', ...elements);
}
