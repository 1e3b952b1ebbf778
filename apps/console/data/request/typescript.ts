import type { OutlineField } from '#codegen';
import { fieldAt, fieldNamed } from '../models/catalog.ts';
import { keyParts } from '../models/record-id.ts';
import { isJsonField } from '../values/draft.ts';
import { arityOf, itemsOf } from '../view/operators.ts';
import { withQuery } from '../view/parameters.ts';
import type { Filter } from '../view/view.ts';
import { parametersOf, pathOf, tokenVariable, type ReadRequest } from './read-request.ts';

const IDENTIFIER = /^[A-Za-z]\w*$/;

/** Whatever is invisible is spelled out, so that the code is what it looks like. */
export function quote(text: string): string {
  const escaped = text.replaceAll(/['\\]/g, '\\$&');
  return `'${escaped.replaceAll(/[\p{C}\p{Zl}\p{Zp}]/gu, (letter) => `\\u{${letter.codePointAt(0)?.toString(16)}}`)}'`;
}

function literal(field: OutlineField | undefined, text: string): string {
  const isNumber = (field?.kind === 'Int' || field?.kind === 'Float') && /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text);
  return isNumber || (field?.kind === 'Boolean' && /^(true|false)$/.test(text)) ? text : quote(text);
}

function arrayOf(items: readonly string[]): string {
  return `[${items.join(', ')}]`;
}

function testOf(field: OutlineField | undefined, filter: Filter): [operator: string, value: string] {
  const arity = arityOf(field, filter.operator);
  if (arity === 'none') return ['isnull', String(filter.operator === 'isnull')];
  if (arity === 'one') return [filter.operator, literal(field, filter.value)];
  return [filter.operator, arrayOf(itemsOf(filter).map((item) => literal(field, item)))];
}

/** The lines of `where`, or undefined for what the client's types cannot say. */
function whereOf(request: ReadRequest): string[] | undefined {
  const { catalog, model, view } = request;
  const conditions = parametersOf(request).flatMap(([name, value]) => (name === 'where' ? String(value) : []));
  if (conditions.length > 0) {
    const joined = conditions.length > 1 ? conditions.map((text) => `(${text})`).join(' && ') : conditions.join();
    return view.filters.length === 0 ? [`where: ${quote(joined)},`] : undefined;
  }
  const byPath = new Map<string, Map<string, string>>();
  for (const filter of view.filters) {
    const field = fieldAt(catalog, model, filter.path);
    const [operator, value] = testOf(field, filter);
    const tests = byPath.get(filter.path) ?? new Map<string, string>();
    const isUntyped = filter.path.split('.').length > 2 || (field?.list && (operator !== 'has' || isJsonField(field)));
    if (isUntyped || tests.has(operator) || !IDENTIFIER.test(operator)) return undefined;
    byPath.set(filter.path, tests.set(operator, value));
  }
  const lines = Array.from(byPath, ([path, tests]) => {
    const members = Array.from(tests, (test) => test.join(': ')).join(', ');
    return `  ${IDENTIFIER.test(path) ? path : quote(path)}: { ${members} },`;
  });
  return lines.length > 0 ? ['where: {', ...lines, '},'] : [];
}

function callOf(request: ReadRequest): string {
  const { model, view, id } = request;
  const name = model.name.charAt(0).toLowerCase() + model.name.slice(1);
  const collection = `client.db${IDENTIFIER.test(name) ? `.${name}` : `[${quote(name)}]`}`;
  if (id !== undefined) {
    const parts = keyParts(model, id).map((part, index) => literal(fieldNamed(model, model.key[index] ?? ''), part));
    const key = parts.length > 1 ? arrayOf(parts) : parts.join();
    return `const record = await ${collection}.get(${key}${view.trash ? ', { trash: true }' : ''});`;
  }
  const parameters = parametersOf(request);
  const where = whereOf(request);
  if (!where) return `const page = await client.request('GET', ${quote(withQuery(pathOf(request), parameters))});`;
  const options = parameters.flatMap(([option, value]) => {
    if (option === 'trash') return 'trash: true,';
    if (!['search', 'sort', 'fields'].includes(option)) return [];
    return `${option}: ${typeof value === 'string' ? quote(value) : arrayOf(value.map(quote))},`;
  });
  const lines = [...where, ...options].map((line) => `  ${line}\n`).join('');
  return `const page = await ${collection}.list(${lines && `{\n${lines}}`});`;
}

/** For the client that `terrace generate typescript` writes. */
export function typescriptOf(request: ReadRequest): string {
  const variable = tokenVariable(request.caller);
  return [
    "import { createClient } from './client.ts';",
    '',
    `const client = createClient({ url: ${quote(request.url)}${variable ? `, token: process.env.${variable}` : ''} });`,
    callOf(request),
  ].join('\n');
}
