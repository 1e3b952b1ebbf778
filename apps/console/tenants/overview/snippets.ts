import { shellWord } from '../../kit/format.ts';

/** Without a key, each reads one from `TERRACE_KEY`. */
export function curlSnippet(url: string, key: string | undefined): string {
  const header = key ? shellWord(`Authorization: Bearer ${key}`) : '"Authorization: Bearer $TERRACE_KEY"';
  // curl would take brackets for a pattern of URLs.
  return `curl ${/[[{]/.test(url) ? '-g ' : ''}${shellWord(url)} \\\n  -H ${header}`;
}

export function fetchSnippet(url: string, key: string | undefined): string {
  const header = key ? JSON.stringify(`Bearer ${key}`) : '`Bearer ${process.env.TERRACE_KEY}`';
  return [
    `const response = await fetch(${JSON.stringify(url)}, {`,
    `  headers: { authorization: ${header} },`,
    '});',
    'console.log(await response.json());',
  ].join('\n');
}
