import { createHash } from 'node:crypto';
import type { Config } from '#config';

const INLINE_SCRIPT = /<script\b[^>]*>([^]*?)<\/script>/g;
const HSTS_SECONDS = 365 * 24 * 60 * 60;

export type Addresses = Pick<Config, 'controlUrl' | 'runtimeUrl'>;

/** For all of the console's files. A script or an image that is opened by itself may do nothing. */
export function fileHeaders({ controlUrl }: Addresses): Record<string, string> {
  return {
    'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
    'cross-origin-opener-policy': 'same-origin',
    'cross-origin-resource-policy': 'same-origin',
    'permissions-policy': 'camera=(), geolocation=(), microphone=(), payment=(), usb=()',
    'referrer-policy': 'same-origin',
    'x-frame-options': 'DENY',
    ...(controlUrl.startsWith('https:') && { 'strict-transport-security': `max-age=${HSTS_SECONDS}` }),
  };
}

/**
 * The nonce is for the styles that the editor makes as it runs, and admits no script: the page's own code can read it.
 * Scripts come from this origin alone. The runtime holds tenants' content, and may only be asked for data and images.
 */
export function pagePolicy({ runtimeUrl }: Addresses, html: string, nonce: string): string {
  const runtime = new URL(runtimeUrl).origin;
  const inline = [...html.matchAll(INLINE_SCRIPT)].flatMap(([, code]) =>
    code ? `'sha256-${createHash('sha256').update(code).digest('base64')}'` : [],
  );
  return [
    "default-src 'none'",
    ["script-src 'self'", ...inline].join(' '),
    `style-src 'self' 'nonce-${nonce}'`,
    `img-src 'self' ${runtime}`,
    `connect-src 'self' ${runtime}`,
    "font-src 'self'",
    "manifest-src 'self'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join('; ');
}
