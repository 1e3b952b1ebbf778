/** A string literal. A schema's text can hold anything, and must stay text. */
export function literal(text: string): string {
  return JSON.stringify(text)
    .replaceAll('\u2028', String.raw`\u2028`)
    .replaceAll('\u2029', String.raw`\u2029`);
}

function keyOfName(name: string): string {
  return /^[A-Za-z]\w*$/.test(name) ? name : literal(name);
}

export interface Property {
  readonly name: string;
  readonly value: string;
  readonly doc?: string;
  readonly optional?: boolean;
}

/** An object type, or with `,` as the `separator` an object literal. */
export function braces(properties: readonly Property[], separator: ';' | ',' = ';'): string {
  if (properties.length === 0) return '{}';
  const lines = properties.map(
    ({ name, value, doc, optional }) =>
      `${docComment(doc)}${keyOfName(name)}${optional ? '?' : ''}: ${value}${separator}`,
  );
  return `{\n${lines.join('\n').replaceAll(/^/gm, '  ')}\n}`;
}

export function docComment(doc: string | undefined): string {
  if (!doc) return '';
  const lines = doc.replaceAll('*/', String.raw`*\/`).split(/\r\n|[\n\r\u2028\u2029]/);
  return lines.length === 1
    ? `/** ${lines.join('')} */\n`
    : `/**\n${lines.map((line) => ` * ${line}`).join('\n')}\n */\n`;
}

export function union(members: readonly string[]): string {
  return members.join(' | ') || 'never';
}

/** What a block of the schema is called inside a file. The `$` keeps a model named Response from hiding the global. */
export function localName(name: string, role = ''): string {
  const plain = name.replaceAll(/\W/g, (character) => `$${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `$${plain}${role && `$${role}`}`;
}
