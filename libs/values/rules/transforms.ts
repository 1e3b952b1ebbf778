import type { Transform } from '#schema';
import { SLUG_SOURCE_LENGTH } from '../limits.ts';

/** `@slug` changes nothing that the caller gives: it only fills a field that is absent. */
export function transform(text: string, transforms: readonly Transform[]): string {
  let result = text;
  for (const { kind } of transforms) {
    if (kind === 'trim') result = result.trim();
    else if (kind === 'lower') result = result.toLowerCase();
  }
  return result;
}

/** Lower-case words joined by hyphens. Latin letters lose their accents; other scripts stay as they are. */
export function slugify(text: string): string {
  const unaccented = text
    .slice(0, SLUG_SOURCE_LENGTH)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/(\p{Script=Latin})\p{M}+/gu, '$1')
    .replace(/['’]/g, '')
    .normalize('NFC');
  return (unaccented.match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu) ?? []).join('-');
}
