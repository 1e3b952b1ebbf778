const HTML_ROOTS = new Set(
  'html head body script iframe h1 h2 h3 div span font table a style title b br p img meta link form ul'.split(' '),
);
const SAMPLED_LINES = 20;

/** Text has no signature, so its type comes from its form. `isWhole` is false when this is only its start. */
export function textType(text: string, isWhole: boolean): string {
  const start = text.trimStart();
  const markup = start.startsWith('<') ? markupType(start) : undefined;
  if (markup) return markup;
  if (isJson(start, isWhole)) return 'application/json';
  return isTable(start, isWhole) ? 'text/csv' : 'text/plain';
}

function markupType(text: string): string | undefined {
  const root = rootOf(text);
  if (root === 'svg') return 'image/svg+xml';
  const isXml = text.startsWith('<?xml');
  if (root === 'html' || (!isXml && HTML_ROOTS.has(root ?? ''))) return 'text/html';
  return isXml || root !== undefined ? 'application/xml' : undefined;
}

/** The name of the document type or the first element, without its prefix. */
function rootOf(text: string): string | undefined {
  let rest = text;
  for (let close; (close = rest.startsWith('<!--') ? '-->' : rest.startsWith('<?') ? '?>' : undefined);) {
    const end = rest.indexOf(close);
    if (end < 0) return undefined;
    rest = rest.slice(end + close.length).trimStart();
  }
  return /^<(?:!doctype\s+)?(?:[\w.-]+:)?([a-z][\w.-]*)[\s/>[]/i.exec(rest)?.[1]?.toLowerCase();
}

function isJson(text: string, isWhole: boolean): boolean {
  if (!/^(\{\s*["}]|\[\s*[-\d"{[\]tfn])/.test(text)) return false;
  if (!isWhole) return /^[\s[]*\{\s*"/.test(text) || !/[^\s\d,.eE+[\]-]/.test(text) || /^[\s[]*"/.test(text);
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Two lines or more that each have the same number of commas, semicolons or tabs outside quotes. */
function isTable(text: string, isWhole: boolean): boolean {
  const all = text.replace(/"[^"]*"?/g, '').split(/\r\n|[\r\n]/);
  const lines = (isWhole ? all : all.slice(0, -1)).filter((line) => line !== '').slice(0, SAMPLED_LINES);
  if (lines.length < 2) return false;
  return [',', ';', '\t'].some((separator) => {
    const widths = new Set(lines.map((line) => line.split(separator).length));
    return widths.size === 1 && !widths.has(1);
  });
}
