import { UNKNOWN_TYPE } from '../content/detect-type.ts';

const PDF = 'application/pdf';
const SVG = 'image/svg+xml';

/** What a browser can show without running anything of the file's. All else is a download. */
const SHOWN = new Set([
  ...['png', 'apng', 'jpeg', 'gif', 'webp', 'avif', 'bmp'].map((name) => `image/${name}`),
  ...['mpeg', 'mp4', 'x-m4a', 'aac', 'ogg', 'wav', 'flac'].map((name) => `audio/${name}`),
  ...['mp4', 'webm', 'ogg', 'quicktime'].map((name) => `video/${name}`),
  'text/plain',
  'application/json',
  PDF,
]);

/** Markup, and whatever a page could load as a script or a style. */
const RUNNABLE = /html|xml$|script|css|wasm|^multipart/;
const LOADS_NOTHING = `default-src 'none'; img-src 'self' data:; media-src 'self'; style-src 'unsafe-inline'`;

export interface Presentation {
  readonly 'content-type': string;
  readonly 'content-disposition': string;
}

/** Safe by itself, so it also serves a store that can send no other header. */
export function presentation(type: string, name: string, asDownload: boolean): Presentation {
  return {
    'content-type': RUNNABLE.test(type) ? UNKNOWN_TYPE : type === 'text/plain' ? `${type}; charset=utf-8` : type,
    'content-disposition': disposition(SHOWN.has(type) && !asDownload ? 'inline' : 'attachment', name),
  };
}

/** With a sandbox to fall back on, an SVG can keep its type. It then works in an `<img>`, where no script runs. */
export function contentHeaders(type: string, name: string, asDownload: boolean): Record<string, string> {
  return {
    ...presentation(type, name, asDownload),
    ...(type === SVG && { 'content-type': SVG }),
    // Browsers' PDF viewers refuse to start in a sandbox, and have their own.
    'content-security-policy': type === PDF ? LOADS_NOTHING : `${LOADS_NOTHING}; sandbox`,
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
  };
}

/** As RFC 6266 has it. Separators, and the marks that reverse text to disguise an extension, are replaced. */
function disposition(kind: string, name: string): string {
  const safe = name.toWellFormed().replace(/[/\\\p{Cc}\p{Bidi_Control}]/gu, '_');
  const plain = safe.replace(/[^ -~]|["%]/gu, '_');
  if (plain === safe) return `${kind}; filename="${plain}"`;
  const encoded = encodeURIComponent(safe).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `${kind}; filename="${plain}"; filename*=UTF-8''${encoded}`;
}
