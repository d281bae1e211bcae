import { decodeText } from './decode-text.js';
import { S3Error } from './s3-error.js';

const MAX_DEPTH = 32;
/** Elements and attributes. The longest real document, 10,000 parts with checksums, has about 40,000. */
const MAX_NODES = 100_000;

export class XmlElement {
  readonly children: XmlElement[] = [];
  /** Exactly as sent: never trimmed, never read as a number. */
  text = '';

  constructor(
    readonly name: string,
    readonly attributes: Record<string, string>,
  ) {}

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }

  child(name: string): XmlElement | undefined {
    return this.children.find((child) => child.name === name);
  }

  textOf(name: string): string | undefined {
    return this.child(name)?.text;
  }

  /** Throws MalformedXML when there is no such child. */
  requiredText(name: string): string {
    return this.textOf(name) ?? malformed(`${this.name} has no ${name}`);
  }
}

function malformed(reason: string): never {
  throw new S3Error('MalformedXML', `The XML cannot be used: ${reason}.`);
}

function decode(bytes: Uint8Array): string {
  return decodeText(bytes, (encoding) => malformed(`it is not valid ${encoding}`));
}

/** Parses a document whose root must be `root`. Namespace prefixes are dropped. Throws MalformedXML. */
export async function parseXml(bytes: Uint8Array, root: string): Promise<XmlElement> {
  const { SaxesParser } = await import('saxes');
  const parser = new SaxesParser();
  const document = new XmlElement('', {});
  const open = [document];
  let nodes = 0;
  const count = (): void => {
    if (++nodes > MAX_NODES) malformed(`it has more than ${MAX_NODES} elements and attributes`);
  };
  const append = (text: string): void => {
    open[open.length - 1].text += text;
  };
  parser.on('error', (error) => malformed(error.message.replace(/\.$/, '')));
  parser.on('doctype', () => malformed('a DOCTYPE is not allowed'));
  parser.on('attribute', count);
  parser.on('opentag', ({ name, attributes }) => {
    count();
    if (open.length > MAX_DEPTH) malformed(`it is nested more than ${MAX_DEPTH} deep`);
    const element = new XmlElement(name.slice(name.indexOf(':') + 1), attributes);
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', append);
  parser.on('cdata', append);
  parser.write(decode(bytes).trimStart()).close();
  return document.child(root) ?? malformed(`its root must be ${root}`);
}
