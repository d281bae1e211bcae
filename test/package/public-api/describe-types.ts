import { DeclarationFile, type Target } from './declaration-files.js';
import { type Entry, entry, sorted } from './outline.js';

/** The field in which each kind of node names another declaration. */
const NAMING_FIELD = {
  TSTypeReference: 'typeName',
  TSTypeQuery: 'exprName',
  TSExpressionWithTypeArguments: 'expression',
  ClassDeclaration: 'superClass',
};

const firstPart = (name) => (name?.left || name?.object ? firstPart(name.left ?? name.object) : name);

/** Tells of a declaration that the API leads to. Only one that is reached as a value shows its constructor and statics. */
type Reach = (target: Target, isAsValue: boolean) => void;

function* descendants(node) {
  yield node;
  for (const child of Object.values(node).flat()) if (typeof child?.type === 'string') yield* descendants(child);
}

/** Turns the statements of one file into entries, and tells `reach` of each declaration that they name. */
function describerFor(file: DeclarationFile, reach: Reach, isAsValue: boolean) {
  function isHidden({ key, kind, accessibility, start, static: isStatic }): boolean {
    const comment = file.comments.findLast(({ end }) => end <= start);
    if (comment?.value.includes('@internal') && !file.text.slice(comment.end, start).trim()) return true;
    if (kind === 'constructor') return !isAsValue;
    return key?.type === 'PrivateName' || accessibility === 'private' || (isStatic && !isAsValue);
  }

  /** A stretch of a node on one line, without comments, and with names that do not depend on where files lie. */
  function print(node, start = node.start, end = node.end): string {
    const isInside = (part) => part.start >= start && part.end <= end;
    const edits = file.comments.filter(isInside).map((comment) => ({ ...comment, text: '' }));
    const queried = new Set();
    for (const each of descendants(node)) {
      if (each.type === 'TSTypeQuery') queried.add(each).add(each.exprName);
      const isImport = each.type === 'TSImportType';
      const name = firstPart(isImport ? each.qualifier : each[NAMING_FIELD[each.type] ?? (each.computed && 'key')]);
      const span = isImport ? { start: each.start, end: (name ?? each).end } : name;
      if (!span || !isInside(span)) continue;
      const target = isImport ? file.imported(each.argument.value, name?.name ?? '*') : file.lookUp(name.name);
      if (!target) continue;
      reach(target, each.type === 'ClassDeclaration' ? isAsValue : queried.has(each));
      edits.push({ start: span.start, end: span.end, text: target.name });
    }
    let text = file.text.slice(start, end);
    for (const edit of edits.sort((a, b) => b.start - a.start)) {
      text = text.slice(0, edit.start - start) + edit.text + text.slice(edit.end - start);
    }
    return text
      .replace(/\s*\n\s*/g, ' ')
      .replace(/"([^"']*)"/g, "'$1'")
      .replace(/^declare |;$/g, '')
      .replaceAll('; }', ' }')
      .trim();
  }

  /** `keyof typeof TABLE` publishes the table's keys, and nothing of its values. */
  function keysOf({ operator, typeAnnotation }): string[] | undefined {
    const table = operator === 'keyof' && file.lookUp(typeAnnotation.exprName?.name)?.nodes[0];
    return table?.id?.typeAnnotation?.typeAnnotation.members?.map(({ key }) => key.name ?? key.value);
  }

  const members = (nodes): Entry[] => sorted(nodes.filter((node) => !isHidden(node)).map((node) => describe(node)));

  /** Members and alternatives get a line each, so that a new one leaves the others' lines alone. */
  function describe(node, prefix = ''): Entry {
    const head = (until): string => prefix + print(node, node.start, until.start);
    if (Array.isArray(node.body?.body)) return entry(head(node.body), members(node.body.body));
    const annotation = node.typeAnnotation ?? node.id?.typeAnnotation;
    const type = annotation?.type === 'TSTypeAnnotation' ? annotation.typeAnnotation : annotation;
    if (type?.type === 'TSTypeLiteral') return entry(head(type), members(type.members));
    if (type?.type === 'TSUnionType' && node.type === 'TSTypeAliasDeclaration') {
      return entry(head(type), sorted(type.types.map((each) => entry(`| ${print(each)}`))));
    }
    const keys = node.type === 'TSTypeAliasDeclaration' && keysOf(type);
    return keys ? entry(head(type), sorted(keys.map((key) => entry(`| '${key}'`)))) : entry(prefix + print(node));
  }

  return (node): Entry => describe(node, node.type === 'VariableDeclarator' ? `${node.kind} ` : '');
}

const isValue = ({ isTypeOnly, nodes }: Target): boolean =>
  !isTypeOnly && (nodes.length === 0 || nodes.some(({ type }) => !/^TS(Interface|TypeAlias)Declaration$/.test(type)));

/** What each entry point exports, and every declaration that those exports lead to. Takes the .d.ts file of each. */
export function describeTypes(entryPoints: Record<string, string>): { exports: Entry[]; declarations: Entry[] } {
  const opened = new Map<string, DeclarationFile>();
  const reached = new Map<object, { file: DeclarationFile; isAsValue: boolean }>();
  const reach: Reach = ({ file, nodes }, isAsValue) => {
    for (const node of nodes) {
      if (isAsValue && !reached.get(node)?.isAsValue) reached.delete(node);
      if (!reached.has(node)) reached.set(node, { file, isAsValue });
    }
  };

  const exports = Object.entries(entryPoints).map(([specifier, path]) => {
    const names = [...(opened.get(path) ?? new DeclarationFile(path, opened)).exports()].map(([name, find]) => {
      const target = find();
      reach(target, isValue(target));
      return entry(`${isValue(target) ? 'value' : 'type'} ${name}${target.name === name ? '' : ` = ${target.name}`}`);
    });
    return entry(specifier, sorted(names));
  });

  const declarations = new Map<object, Entry>();
  // The map grows while it is walked, and what turns out to be a value comes round again.
  for (const [node, { file, isAsValue }] of reached) declarations.set(node, describerFor(file, reach, isAsValue)(node));
  // Namesakes go by their text, so that their order does not depend on which was reached first.
  const byText = [...declarations.values()].sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
  return { exports, declarations: sorted(byText) };
}
