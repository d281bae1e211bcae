import { type ParserPlugin, parse } from '@babel/parser';

/** A stretch of source whose count is that of the first code compiled from it. */
interface Probe {
  start: number;
  end: number;
}

/** What there is to cover in one source. A `probe` is an index into `probes`; lines count from 1. */
export interface SourceProbes {
  probes: Probe[];
  lines: { line: number; probe: number }[];
  functions: { line: number; name: string; probe: number }[];
  /** The missing `else` of an `if` has no code: it counts as the condition `minus` the other arm. */
  branches: { line: number; arms: { probe: number; minus?: number }[] }[];
}

/** The fields of Babel's nodes that matter here. Each is read only from the types that have it. */
interface Node extends Probe {
  type: string;
  loc: { start: { line: number } };
  leadingComments?: { value: string }[];
  declare?: boolean;
  const?: boolean;
  name?: string;
  value?: unknown;
  id?: Node;
  key?: Node;
  property?: Node;
  init?: Node;
  alternate?: Node;
  body: Node;
  declaration: Node;
  test: Node;
  consequent: Node;
  left: Node;
  right: Node;
  cases: Node[];
}

const FUNCTION = /^(?:Function(?:Declaration|Expression)|ArrowFunctionExpression|(?:Object|Class|ClassPrivate)Method)$/;
const STATEMENT = /^(?!Block|Empty).*Statement$|^TSExportAssignment$/;
const HINT = /^[\s*]*(?:v8|c8|istanbul) ignore (next|start|stop|file)\b/;

const hintOf = ({ value }: { value: string }): string | undefined => HINT.exec(value)?.[1];
const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === 'string';

function parseSource(path: string, text: string): { program: Node; comments: (Probe & { value: string })[] } {
  const plugins: ParserPlugin[] = ['decoratorAutoAccessors', 'deprecatedImportAssert'];
  if (/\.(?:[cm]?ts|tsx)$/i.test(path)) plugins.push('typescript');
  if (!/\.[cm]?ts$/i.test(path)) plugins.push('jsx');
  const attempt = (decorators: ParserPlugin): unknown =>
    parse(text, { sourceType: 'unambiguous', errorRecovery: true, plugins: [...plugins, decorators] });
  try {
    return attempt('decorators') as ReturnType<typeof parseSource>;
  } catch {
    return attempt('decorators-legacy') as ReturnType<typeof parseSource>;
  }
}

function nameOf(node: Node, parent: Node): string {
  const label = node.id ?? node.key ?? parent.id ?? parent.key ?? (parent.right === node ? parent.left : undefined);
  const { name, value } = label?.property ?? label?.id ?? label ?? {};
  return name ?? (typeof value === 'string' && value ? value : '(anonymous)');
}

function operandsOf(node: Node): Node[] {
  return node.type === 'LogicalExpression' ? [...operandsOf(node.left), ...operandsOf(node.right)] : [node];
}

/**
 * Reads the source itself, not what it was compiled to, so that a file has the same lines, functions and branches
 * however it is loaded, and neither types nor a compiler's helpers are among them. Throws on a syntax error.
 */
export function findProbes(path: string, text: string): SourceProbes {
  const found: SourceProbes = { probes: [], lines: [], functions: [], branches: [] };
  const { program, comments } = parseSource(path, text);
  const ignored: Probe[] = [];
  for (const comment of comments) {
    const hint = hintOf(comment);
    const open = ignored.at(-1)?.end === Infinity ? ignored.at(-1) : undefined;
    if (hint === 'file') return found;
    if (hint === 'start' && !open) ignored.push({ start: comment.start, end: Infinity });
    if (hint === 'stop' && open) open.end = comment.end;
  }

  const probe = ({ start, end }: Node): number => found.probes.push({ start, end }) - 1;
  const addLine = (node: Node, counted = node): number => {
    const index = probe(counted);
    found.lines.push({ line: node.loc.start.line, probe: index });
    return index;
  };
  const addBranch = (node: Node, arms: SourceProbes['branches'][number]['arms']): void => {
    addLine(node);
    found.branches.push({ line: node.loc.start.line, arms });
  };
  const armsOf = (nodes: Node[]): { probe: number }[] => nodes.map((node) => ({ probe: probe(node) }));
  const addChoice = (node: Node): void => {
    const [taken] = armsOf([node.consequent]);
    const other = node.alternate ? { probe: probe(node.alternate) } : { probe: probe(node), minus: taken.probe };
    addBranch(node, [taken, other]);
  };
  const visitors: Record<string, (node: Node, parent: Node) => unknown> = {
    VariableDeclarator: (node) => node.init && addLine(node, node.init),
    TSEnumDeclaration: (node) => node.const || addLine(node),
    ExportDefaultDeclaration: ({ declaration }) =>
      /Declaration$|^TSDeclare|^Identifier$/.test(declaration.type) || addLine(declaration),
    IfStatement: addChoice,
    ConditionalExpression: addChoice,
    SwitchStatement: (node) => node.cases.length > 0 && addBranch(node, armsOf(node.cases)),
    LogicalExpression: (node, parent) => parent.type === node.type || addBranch(node, armsOf(operandsOf(node))),
  };

  const pending: [Node, Node][] = [[program, program]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, parent] = next;
    if (node.declare || node.leadingComments?.some((comment) => hintOf(comment) === 'next')) continue;
    if (!ignored.some(({ start, end }) => start <= node.start && node.start < end)) {
      if (STATEMENT.test(node.type)) addLine(node);
      if (FUNCTION.test(node.type)) {
        const head = node.key ?? node;
        found.functions.push({
          line: head.loc.start.line,
          name: nameOf(node, parent),
          probe: addLine(head, node.body),
        });
        if (node.body.type !== 'BlockStatement') addLine(node.body);
      }
      visitors[node.type]?.(node, parent);
    }
    for (const child of Object.values(node).flat().filter(isNode).reverse()) pending.push([child, node]);
  }
  return found;
}
