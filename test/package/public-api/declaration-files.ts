import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parse } from '@babel/parser';

/** What a name stands for: statements of one of our files, or something in another package. */
export interface Target {
  name: string;
  file?: DeclarationFile;
  /** Babel's nodes. Overloads and merged declarations make several. */
  nodes: { type: string }[];
  isTypeOnly?: boolean;
}

const nameIn = (node) => node.name ?? node.value;
const typeOnly = (target: Target, ...nodes): Target =>
  nodes.some((node) => (node.importKind ?? node.exportKind) === 'type') ? { ...target, isTypeOnly: true } : target;

/** The names that a .d.ts file declares, imports and exports. Other files are read as their names are asked for. */
export class DeclarationFile {
  readonly text: string;
  readonly comments: { start: number; end: number; value: string }[];
  readonly #scope = new Map<string, () => Target>();
  readonly #exports = new Map<string, () => Target>();
  readonly #stars: string[] = [];

  constructor(
    private readonly path: string,
    private readonly opened = new Map<string, DeclarationFile>(),
  ) {
    opened.set(path, this);
    this.text = readFileSync(path, 'utf8');
    const { program, comments } = parse(this.text, {
      sourceType: 'module',
      attachComment: false,
      plugins: [['typescript', { dts: true }]],
    });
    this.comments = comments;
    for (const statement of program.body) this.#read(statement);
  }

  /** Undefined for a global or a type parameter. */
  lookUp(name: string): Target | undefined {
    return this.#scope.get(name)?.();
  }

  exports(): Map<string, () => Target> {
    return new Map([...this.#stars.flatMap((specifier) => [...this.#open(specifier).exports()]), ...this.#exports]);
  }

  imported(specifier: string, name: string): Target {
    if (!specifier.startsWith('.'))
      return { name: `import('${specifier}')${name === '*' ? '' : `.${name}`}`, nodes: [] };
    const target = this.#open(specifier).exports().get(name)?.();
    if (!target) throw new Error(`${this.path} takes ${name} from ${specifier}, which the record cannot follow.`);
    return target;
  }

  #open(specifier: string): DeclarationFile {
    const path = resolve(dirname(this.path), specifier.replace(/\.js$/, '.d.ts'));
    return this.opened.get(path) ?? new DeclarationFile(path, this.opened);
  }

  #read(statement): void {
    const from = statement.source?.value;
    if (statement.type === 'ImportDeclaration') {
      for (const each of statement.specifiers) {
        const name = each.imported ? nameIn(each.imported) : each.type === 'ImportDefaultSpecifier' ? 'default' : '*';
        this.#scope.set(each.local.name, () => typeOnly(this.imported(from, name), statement, each));
      }
    } else if (statement.type === 'ExportAllDeclaration') this.#stars.push(from);
    else if (statement.type === 'ExportNamedDeclaration') {
      for (const name of this.#declare(statement.declaration)) this.#exports.set(name, () => this.lookUp(name));
      for (const each of statement.specifiers) {
        const find = () => (from ? this.imported(from, each.local?.name ?? '*') : this.lookUp(each.local.name));
        this.#exports.set(nameIn(each.exported), () => typeOnly(find(), statement, each));
      }
    } else if (statement.type === 'ExportDefaultDeclaration') {
      const [name = statement.declaration.name] = this.#declare(statement.declaration);
      this.#exports.set('default', () => this.lookUp(name));
    } else this.#declare(statement);
  }

  #declare(statement): string[] {
    const nodes = statement?.declarations?.map((each) => ({ ...each, kind: statement.kind })) ?? [statement];
    return nodes
      .filter((node) => node?.id?.name)
      .map((node) => {
        const { name } = node.id;
        const target = { name, file: this, nodes: [...(this.lookUp(name)?.nodes ?? []), node] };
        this.#scope.set(name, () => target);
        return name;
      });
  }
}
