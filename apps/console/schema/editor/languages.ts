import { javascript } from '@codemirror/lang-javascript';
import { foldService } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import type { File } from '../draft/release.ts';
import { schemaLanguage } from '../language/highlight.ts';

/** From a header to the brace that closes it at the left margin. */
const blockFolding = foldService.of(({ doc }, lineStart, lineEnd) => {
  const { text, number } = doc.lineAt(lineStart);
  if (!/^\w.*\{\s*$/.test(text)) return null;
  for (let at = number + 1; at <= doc.lines; at++) {
    const line = doc.line(at);
    if (/^[\w}]/.test(line.text)) return line.text.startsWith('}') ? { from: lineEnd, to: line.from } : null;
  }
  return null;
});

export const LANGUAGES: Readonly<Record<File, Extension>> = {
  source: [schemaLanguage, blockFolding],
  functions: javascript({ typescript: true }),
};
