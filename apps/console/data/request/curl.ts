import { encodeParameter, type Parameter } from '../view/parameters.ts';
import { parametersOf, pathOf, tokenVariable, type ReadRequest } from './read-request.ts';

/** Pasted text reaches a terminal before the shell, and shells differ over `'`, `\` and `!`. So these stay encoded. */
const UNSAFE = /[\p{C}\p{Zl}\p{Zp}'\\!]/u;

/** Percent-encoding leaves `'` and `!` as they are. */
function quoteEncoded(encoded: string): string {
  return `'${encoded.replaceAll("'", '%27').replaceAll('!', '%21')}'`;
}

function option(parameter: Parameter): string {
  const [name, value] = parameter;
  const encoded = encodeParameter(parameter);
  const isReadable = typeof value === 'string' && /^[\w.]+$/.test(name) && !UNSAFE.test(value);
  return isReadable && encoded.includes('%') ? `--data-urlencode '${name}=${value}'` : `-d ${quoteEncoded(encoded)}`;
}

export function curlOf(request: ReadRequest): string {
  const parameters = parametersOf(request);
  const variable = tokenVariable(request.caller);
  return [
    `curl ${parameters.length > 0 ? '-G ' : ''}${quoteEncoded(request.url + pathOf(request))}`,
    ...(variable ? [`-H "Authorization: Bearer $${variable}"`] : []),
    ...parameters.map(option),
  ].join(' \\\n  ');
}
