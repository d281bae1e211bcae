import { BUCKET_ACTIONS, OBJECT_ACTIONS } from './actions.js';
import { membersOf, textsOf } from './json-shapes.js';
import { malformedPolicy } from './malformed-policy.js';
import { parseConditions } from './parse-conditions.js';
import { parsePrincipal } from './parse-principal.js';
import type { Question } from './question.js';
import { parseTemplate, type Test, testOf } from './template.js';
import { tokenise, wildcard } from './wildcard.js';

type Effect = 'Allow' | 'Deny';

export interface Policy {
  /** Deny if any statement denies, else Allow if any allows, else undefined. */
  decide(question: Question): Effect | undefined;
  /** In the sense of the public access block. */
  isPublic: boolean;
}

interface Statement {
  sid?: string;
  effect: Effect;
  applies(question: Question, arn: string): boolean;
  isPublic: boolean;
}

/** What all the statements of a policy share. */
interface Scope {
  bucket: string;
  hasVariables: boolean;
}

const ARN_PREFIX = 'arn:aws:s3:::';
const STATEMENT_FIELDS = 'Sid Effect Principal NotPrincipal Action NotAction Resource NotResource Condition'.split(' ');
const ACTIONS = [...BUCKET_ACTIONS, ...OBJECT_ACTIONS];

/** The one of NAME and NotNAME that a statement must have. */
function either(fields: Map<string, unknown>, name: string): { value: unknown; not: boolean; what: string } {
  const not = fields.has(`Not${name}`);
  if (not && fields.has(name)) malformedPolicy(`A statement has both ${name} and Not${name}`);
  if (!not && !fields.has(name)) malformedPolicy(`Missing required field ${name}`);
  const what = not ? `Not${name}` : name;
  return { value: fields.get(what), not, what };
}

function actionsMatching(pattern: string): string[] {
  const matches = wildcard(tokenise(pattern.toLowerCase()));
  const actions = ACTIONS.filter((action) => matches(action.toLowerCase()));
  if (actions.length === 0)
    malformedPolicy(`Policy has invalid action: ${pattern} names no action on a bucket or object`);
  return actions;
}

/** The test of an ARN, and whether that can ever be the bucket's own or an object's. */
function parseResource(text: string, scope: Scope): { test: Test; canBeBucket: boolean; canBeObject: boolean } {
  const path = text === '*' ? text : text.startsWith(ARN_PREFIX) ? text.slice(ARN_PREFIX.length) : '';
  const [name] = path.split('/', 1);
  if (!wildcard(tokenise(name))(scope.bucket)) {
    malformedPolicy(`Policy has invalid resource: ${text} is neither ${ARN_PREFIX}${scope.bucket} nor a key in it`);
  }
  return {
    test: testOf(parseTemplate(text, scope.hasVariables), wildcard),
    canBeBucket: name === path,
    canBeObject: name !== path || name.includes('*'),
  };
}

function parseStatement(element: unknown, scope: Scope): Statement {
  const fields = membersOf(element, 'a statement', STATEMENT_FIELDS);
  const sid = fields.get('Sid');
  if (sid !== undefined && typeof sid !== 'string') malformedPolicy('Sid must be a text');
  const effect = fields.get('Effect');
  if (effect !== 'Allow' && effect !== 'Deny') malformedPolicy('Invalid effect: Effect must be Allow or Deny');

  const who = either(fields, 'Principal');
  if (who.not && effect === 'Allow') malformedPolicy('NotPrincipal can be used only with the effect Deny');
  const principal = parsePrincipal(who.value, who.what);

  const doing = either(fields, 'Action');
  const groups = textsOf(doing.value, doing.what).map(actionsMatching);
  const actions = new Set(groups.flat());

  const where = either(fields, 'Resource');
  const resources = textsOf(where.value, where.what).map((text) => parseResource(text, scope));
  const onBucket = resources.some((resource) => resource.canBeBucket);
  const onObjects = resources.some((resource) => resource.canBeObject);
  const fits = (action: string): boolean => (OBJECT_ACTIONS.has(action) ? onObjects : onBucket);
  const useless = doing.not || where.not ? undefined : groups.find((group) => !group.some(fits));
  if (useless) {
    const needed = ARN_PREFIX + scope.bucket + (onBucket ? '/*' : '');
    malformedPolicy(`Action does not apply to any resource(s) in statement: ${useless[0]} needs one like ${needed}`);
  }

  const conditions = fields.has('Condition') ? parseConditions(fields.get('Condition'), scope.hasVariables) : [];
  return {
    sid,
    effect,
    isPublic: effect === 'Allow' && principal.isPublic && !conditions.some((condition) => condition.narrows),
    applies: (question, arn) =>
      actions.has(question.action) !== doing.not &&
      principal.includes(question.context.identity.account) !== who.not &&
      resources.some(({ test }) => test(arn, question)) !== where.not &&
      conditions.every((condition) => condition.holds(question)),
  };
}

/** JSON.parse keeps the last of two members with one name, which would silently drop a condition or a statement. */
function refuseRepeatedNames(json: string): void {
  const open: Set<string>[] = [];
  for (const [token, text, colon] of json.matchAll(/("(?:[^"\\]|\\.)*")(\s*:)?|[{}]/g)) {
    if (token === '{') open.push(new Set());
    else if (token === '}') open.pop();
    else if (colon) {
      const names = open[open.length - 1];
      const name: string = JSON.parse(text);
      if (names.has(name)) malformedPolicy(`The policy has ${text} twice in one object; merge the two`);
      names.add(name);
    }
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    return malformedPolicy(`Policies must be valid JSON: ${(error as Error).message}`);
  }
}

/** Compiles the policy of a bucket. Throws MalformedPolicy for anything in it that could not be evaluated. */
export function parsePolicy(text: string, bucket: string): Policy {
  const fields = membersOf(parseJson(text), 'the policy', ['Version', 'Id', 'Statement']);
  refuseRepeatedNames(text);
  const version = fields.get('Version') ?? '2008-10-17';
  if (version !== '2008-10-17' && version !== '2012-10-17') {
    malformedPolicy('The policy must contain a valid version string: use 2012-10-17');
  }
  const scope = { bucket, hasVariables: version === '2012-10-17' };
  const statements = [fields.get('Statement') ?? []].flat().map((element) => parseStatement(element, scope));
  if (statements.length === 0) malformedPolicy('Missing required field Statement');
  const sids = statements.flatMap(({ sid }) => sid || []);
  if (new Set(sids).size < sids.length) malformedPolicy('Statement IDs (SID) in a single policy must be unique');
  // With the denials first, the first statement that applies decides.
  statements.sort((a, b) => Number(b.effect === 'Deny') - Number(a.effect === 'Deny'));
  return {
    isPublic: statements.some((statement) => statement.isPublic),
    decide(question) {
      const arn = ARN_PREFIX + bucket + (question.key === undefined ? '' : `/${question.key}`);
      return statements.find((statement) => statement.applies(question, arn))?.effect;
    },
  };
}
