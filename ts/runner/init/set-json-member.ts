interface Span {
  start: number;
  end: number;
}

/** The part of Babel's tree that JSON uses. Only an object has `properties`. */
interface JsonNode extends Span {
  properties?: (Span & { key: { value: string }; value: JsonNode })[];
}

/**
 * Sets the member at `path` in the text of a JSON object, and leaves every other character as it is. What is added
 * follows the text's indentation and line ends. Each member on the way must be an object or missing.
 */
export async function setJsonMember(text: string, path: string[], value: string): Promise<string> {
  const { parseExpression } = await import('@babel/parser');
  const root = parseExpression(text, { errorRecovery: true }) as JsonNode;
  const isOneLine = root.properties?.length !== 0 && !text.slice(root.start, root.end).includes('\n');
  const unit = isOneLine ? '' : (/^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ');
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
  const newLine = (depth: number): string => (isOneLine ? '' : lineEnd + unit.repeat(depth));
  const replace = (start: number, end: number, by: string): string => text.slice(0, start) + by + text.slice(end);

  let node = root;
  for (const [depth, name] of path.entries()) {
    const members = node.properties ?? [];
    // Of two members with one name, JSON.parse takes the last.
    const found = members.findLast(({ key }) => key.value === name);
    if (found) {
      node = found.value;
      continue;
    }
    const nested = path.slice(depth + 1).reduceRight<unknown>((inner, key) => ({ [key]: inner }), value);
    const json = JSON.stringify(nested, null, unit).replaceAll('\n', newLine(depth + 1));
    const member = `${newLine(depth + 1)}${JSON.stringify(name)}:${isOneLine ? '' : ' '}${json}`;
    const last = members.at(-1);
    return last
      ? replace(last.end, last.end, `,${member}`)
      : replace(node.start, node.end, `{${member}${newLine(depth)}}`);
  }
  return replace(node.start, node.end, JSON.stringify(value));
}
